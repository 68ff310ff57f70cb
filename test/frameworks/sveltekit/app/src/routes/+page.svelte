<script>
  import { onMount } from 'svelte';
  import Basket from '../lib/Basket.svelte';

  const { data } = $props();
  let Offers = $state();
  onMount(async () => ({ default: Offers } = await import('../lib/Offers.svelte')));
</script>

<h1>Home mark-0 {data.greeting} {data.stock}</h1>
<Basket />
{#if Offers}<Offers />{/if}
