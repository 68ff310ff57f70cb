<template>
  <section>Admin mark-0 <slot /></section>
</template>
