<template>
  <p>About mark-0</p>
</template>
