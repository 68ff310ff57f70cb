// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- a module cannot declare others
/// <reference path="./client-assets.d.ts" preserve="true" />
import type { Hot } from './hot/hot-api.ts';

// `hotscope/client`: the types of `module.hot`. They are declared as Node's types declare `module`, so that the two merge.

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- merging needs the same form
  namespace NodeJS {
    interface Module {
      id: string;
      // eslint-disable-next-line @typescript-eslint/no-explicit-any -- merging needs the same type
      exports: any;
      loaded: boolean;
      /** Undefined in production. */
      readonly hot?: Hot;
    }
  }
  var module: NodeJS.Module;

  // With the names and members of Vite's types, so that these merge too.
  interface ImportMetaEnv {
    BASE_URL: string;
    MODE: string;
    DEV: boolean;
    PROD: boolean;
    SSR: boolean;
  }
  interface ImportMeta {
    readonly env: ImportMetaEnv;
  }
}

export type { Hot, HotData, HotModule, RequireHooks } from './hot/hot-api.ts';
