// The types of what an app can import besides code. The first pattern that fits counts.

declare module '*.module.css' {
  const classNames: Readonly<Record<string, string>>;
  export default classNames;
}
/** The default export needs `with { type: 'css' }`. */
declare module '*.css' {
  const sheet: CSSStyleSheet;
  export default sheet;
}
declare module '*?raw' {
  const text: string;
  export default text;
}
declare module '*?url' {
  const url: string;
  export default url;
}
declare module '*?worker' {
  const start: new (options?: WorkerOptions) => Worker;
  export default start;
}
declare module '*?worker&url' {
  export { default } from '*?url';
}
declare module '*.avif' {
  export { default } from '*?url';
}
declare module '*.gif' {
  export { default } from '*?url';
}
declare module '*.ico' {
  export { default } from '*?url';
}
declare module '*.jpeg' {
  export { default } from '*?url';
}
declare module '*.jpg' {
  export { default } from '*?url';
}
declare module '*.mp3' {
  export { default } from '*?url';
}
declare module '*.mp4' {
  export { default } from '*?url';
}
declare module '*.png' {
  export { default } from '*?url';
}
declare module '*.svg' {
  export { default } from '*?url';
}
declare module '*.webm' {
  export { default } from '*?url';
}
declare module '*.webp' {
  export { default } from '*?url';
}
declare module '*.woff2' {
  export { default } from '*?url';
}
