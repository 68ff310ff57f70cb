import.meta.hot?.accept();

addEventListener('resize', () => console.log('resized'));
