import { Head, Html, Main, NextScript } from 'next/document';

export default function Document() {
  return (
    <Html lang="en">
      <Head />
      <body>
        <Main />
        <footer>mark-0</footer>
        <NextScript />
      </body>
    </Html>
  );
}
