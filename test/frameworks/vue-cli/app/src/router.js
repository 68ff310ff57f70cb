import { createRouter, createWebHashHistory } from 'vue-router';

export const router = createRouter({
  history: createWebHashHistory(),
  routes: [
    { path: '/', component: () => import('./Offers.vue') },
    { path: '/about', component: () => import('./About.vue') },
  ],
});
