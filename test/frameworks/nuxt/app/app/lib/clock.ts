import.meta.hot?.accept();

const onResize = (): void => console.log('resized');
addEventListener('resize', onResize);
