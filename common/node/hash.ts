import { hash } from 'node:crypto';
import { HASH_LENGTH } from '../hash-length.ts';

export function contentHash(content: string | Uint8Array): string {
  return hash('sha256', content).slice(0, HASH_LENGTH);
}
