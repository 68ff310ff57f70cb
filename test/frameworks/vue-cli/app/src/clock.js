import.meta.webpackHot?.accept();

addEventListener('resize', () => console.log('resized'));
