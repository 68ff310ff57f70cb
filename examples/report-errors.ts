import { onError } from './libs/error-listener.ts';

// No HMR code here: the library accepts for this module, and removes its listener when it is replaced.
onError((error) => console.warn('Nightstand would report this error:', error));
