import { sha256 } from '@noble/hashes/sha2.js';
import { SHA256_GLOBAL } from '../wire.ts';

// A script of its own, which only plain-HTTP origins load: they have no crypto.subtle.
Reflect.set(globalThis, SHA256_GLOBAL, sha256);
