import { createFileRoute } from '@tanstack/react-router';

Reflect.set(globalThis, 'marks', 'mark-0');

export const Route = createFileRoute('/about')({ component: () => <p>About</p> });
