import.meta.webpackHot?.accept();

window.addEventListener('resize', () => console.log('resized'));
