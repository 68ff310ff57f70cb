import type * as Swc from '@swc/core';
import { lazyPackage } from '../../common/node/lazy-package.ts';

/** An app in plain JavaScript starts without it. */
export const swc = lazyPackage<typeof Swc>('@swc/core');
