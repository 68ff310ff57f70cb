<script setup lang="ts">
const { count, label } = useBasket();
const title = 'Basket mark-0';
</script>

<template>
  <button @click="count++">{{ title }} {{ label }} {{ price(count) }}</button>
</template>

<style scoped>
button {
  --mark-0: 1;
}
</style>
