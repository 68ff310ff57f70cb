<template>
  <NuxtLayout>
    <p>App mark-0</p>
    <NuxtPage />
  </NuxtLayout>
</template>
