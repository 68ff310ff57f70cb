import('./shop.js');
