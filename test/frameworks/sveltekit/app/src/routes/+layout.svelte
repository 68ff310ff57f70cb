<script>
  import '../app.css';

  const { children } = $props();
</script>

<header>Shop mark-0</header>
{@render children()}
