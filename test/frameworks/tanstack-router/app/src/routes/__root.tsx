import { createRootRoute, Link, Outlet } from '@tanstack/react-router';

export const Route = createRootRoute({ component: Shop });

function Shop() {
  return (
    <main>
      <header>Shop mark-0</header>
      <Link to="/about">About</Link>
      <Outlet />
    </main>
  );
}
