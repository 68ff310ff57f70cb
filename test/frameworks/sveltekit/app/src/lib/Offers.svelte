<script>
  import './clock.js';
</script>

<aside>Offers mark-0</aside>
