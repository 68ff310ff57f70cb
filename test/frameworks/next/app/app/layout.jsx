import './globals.css';

export const metadata = { title: 'Pantry' };

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        {children}
        <footer>mark-0</footer>
      </body>
    </html>
  );
}
