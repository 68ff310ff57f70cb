import './clock.js';
import './shop.css';
import './shop.js';

document.title = 'Shop mark-0';
