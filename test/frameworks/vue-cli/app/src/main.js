import { createApp } from 'vue';
import App from './App.vue';
import './clock.js';
import './main.css';
import { router } from './router.js';

createApp(App).use(router).mount('#app');
