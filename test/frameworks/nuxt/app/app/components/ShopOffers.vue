<script setup lang="ts">
import '~/lib/clock';
</script>

<template>
  <aside>Offers mark-0</aside>
</template>
