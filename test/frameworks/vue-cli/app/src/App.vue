<template>
  <main>
    <h1>{{ name }} mark-0</h1>
    <Basket />
    <RouterView />
  </main>
</template>

<script>
import Basket from './Basket.vue';

addEventListener('offline', () => console.log('offline'));

export default { components: { Basket }, data: () => ({ name: 'Books mark-0' }) };
</script>

<style>
h1::after {
  content: 'mark-0';
}
</style>
