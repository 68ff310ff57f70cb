<script setup lang="ts">
const { data: stock } = await useFetch('/api/stock');
const isReady = ref(false);
onMounted(() => (isReady.value = true));
</script>

<template>
  <div>
    <h1>Home mark-0 {{ stock }}</h1>
    <ShopBasket />
    <LazyShopOffers v-if="isReady" />
  </div>
</template>
