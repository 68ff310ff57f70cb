import.meta.hot?.accept();

const onResize = (): void => console.log('resized');
globalThis.addEventListener?.('resize', onResize);
