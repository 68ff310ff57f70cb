import { announcements } from '../../common/announce.ts';
import { CodeSource } from './dynamic/code-source.ts';
import { Fetcher } from './dynamic/fetcher.ts';
import { ModuleCache } from './dynamic/module-cache.ts';
import { keepCacheTidy } from './dynamic/prune.ts';
import { INSPECTION_VERSION, type RuntimeHandle } from './inspection.ts';
import { type Factory, Loader } from './loader/loader.ts';
import { BATCH_ATTRIBUTE, type BundlePart, PARTS_GLOBAL } from './wire.ts';

// The production loader. Its size is checked: see test/node/build.test.js.

const script = document.currentScript as HTMLScriptElement;
// From its own address, so that one build works under any path.
const base = new URL('../..', script.src).pathname;
const parts: BundlePart<Factory>[] = Reflect.get(globalThis, PARTS_GLOBAL).splice(0);
const { entries = [], hashes = [], sha256 }: BundlePart = Object.assign({}, ...parts);
const factories = Object.assign({}, ...parts.map((part) => part.factories));
const descriptors = parts.flatMap((part) => part.descriptors ?? []);
descriptors
  .filter(({ hash }) => !hash)
  .forEach((descriptor, index) => (descriptor.hash = hashes[index] as string));

const cache = new ModuleCache(base);
const source = new CodeSource(base, { batches: script.hasAttribute(BATCH_ATTRIBUTE), sha256 });
const fetcher = new Fetcher(source, cache, (event) => runtime.listener?.(event));
const loader = new Loader({ base, entries, descriptors, factories }, fetcher.fetchFactories);
const runtime: RuntimeHandle = { version: INSPECTION_VERSION, loader, cache, fetcher };

announcements().push({ adapter: 'hotscope', handle: runtime });
loader.start();
keepCacheTidy(runtime);
