<script>
  import { basket } from './basket.svelte.js';
  import { price } from './price.js';
</script>

<button onclick={() => basket.count++}>{basket.label} {price(basket.count)} mark-0</button>

<style>
  button {
    --mark-0: 1;
  }
</style>
