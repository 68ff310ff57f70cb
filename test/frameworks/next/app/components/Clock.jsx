'use client';

import { zone } from '../lib/ticker.js';

export default function Clock() {
  return <time>{zone}</time>;
}
