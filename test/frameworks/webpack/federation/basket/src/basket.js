import { fmt } from './fmt.js';

document.body.textContent = fmt(5);
addEventListener('resize', () => console.log('resized'));
import.meta.webpackHot.accept();
