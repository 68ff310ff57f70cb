<template>
  <aside>Offers mark-0</aside>
</template>
