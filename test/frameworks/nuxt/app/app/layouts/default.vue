<template>
  <main>
    <header>Shop mark-0</header>
    <slot />
  </main>
</template>
