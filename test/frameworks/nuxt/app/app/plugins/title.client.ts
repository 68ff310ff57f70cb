export default defineNuxtPlugin(() => {
  useHead({ title: 'Shop mark-0' });
});
