import browser from 'webextension-polyfill';

browser.devtools.panels.create('Hotscope', '/extension/icons/32.png', '/extension/panel.html');
