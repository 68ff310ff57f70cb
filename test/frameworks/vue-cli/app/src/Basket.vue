<script setup>
import { ref } from 'vue';
import { price } from './price.js';

const count = ref(1);
const label = 'Basket mark-0';
</script>

<template>
  <button @click="count++">{{ label }}: {{ price(count * 5) }} mark-0</button>
</template>

<style scoped>
button::after {
  content: 'mark-0';
}
</style>
