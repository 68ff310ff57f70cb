import { natives } from '../page/natives.ts';
import type { Effect, Hindsight } from './effect.ts';
import type { Owner, Start } from './ownership.ts';

export interface Holding extends Start {
  id: number;
  effect: Effect;
  /** The run that started it, which is not the one that holds it if it was handed on. */
  instance: number;
  /** When that run started, which tells the version of the code in its stacks. */
  startedAt: number;
}

const FIRST_SWEEP_AT = 256;
const NO_HINDSIGHT: Hindsight = { ownCall: true, isStillHeld: () => false };

let lastHoldingId = 0;
const holdingIds = new WeakMap<Effect, number>();

/** One instance of a module, and what it has started. */
export class ModuleRun implements Owner {
  readonly startedAt = natives.now();
  readonly imports: object[] = [];
  disposed = false;
  /** Why what it holds is left behind, if the runtime is to blame. */
  leakReason: string | null = null;
  private sweepAt = FIRST_SWEEP_AT;
  private started?: Map<Effect, Holding>;

  constructor(
    readonly module: string,
    readonly instance: number,
    /** A disposed instance can go on starting things, from a callback that it left behind. */
    private readonly onAdoptedLate: (run: ModuleRun) => void,
  ) {}

  /** Made on first use: most modules start nothing, and an app has thousands of them. */
  get holdings(): Map<Effect, Holding> {
    return (this.started ??= new Map());
  }

  adopt(effect: Effect, start: Start): void {
    if (this.holdings.has(effect)) return;
    // A long-lived instance would otherwise gather all that it ever started.
    if (this.holdings.size >= this.sweepAt) this.sweepAt = Math.max(FIRST_SWEEP_AT, 2 * this.sweep());
    const id = holdingIds.get(effect) ?? ++lastHoldingId;
    holdingIds.set(effect, id);
    this.holdings.set(effect, { ...start, id, effect, instance: this.instance, startedAt: this.startedAt });
    if (this.disposed) this.onAdoptedLate(this);
  }

  abandon(effect: Effect): void {
    this.holdings.delete(effect);
  }

  /** Forgets what has ended, and returns how much is left. */
  sweep(): number {
    for (const effect of this.holdings.keys()) if (!effect.isAlive()) this.holdings.delete(effect);
    return this.holdings.size;
  }

  /** What a second run could leave behind, as far as can be told at once. */
  mayLast(): Holding[] {
    // Whether a subscription's source is the module's own may show only in its next run.
    return this.alive().filter(
      ({ effect, partOf, lifetime }) =>
        !partOf && !lifetime && (effect.kind === 'subscription' || effect.lasts?.(NO_HINDSIGHT) !== false),
    );
  }

  /** What is alive, without what sits inside a node that is listed itself. */
  alive(): Holding[] {
    if (!this.started) return [];
    const alive = [...this.holdings.values()].filter(({ effect }) => effect.isAlive());
    const nodes = new Set(
      alive.filter(({ effect }) => effect.kind === 'node').map(({ effect }) => effect.target?.()),
    );
    return alive.filter(({ effect }) => {
      const target = effect.target?.();
      const own = target instanceof Node ? target : undefined;
      let node = effect.kind === 'node' ? parentOf(own) : own;
      while (node && !nodes.has(node)) node = parentOf(node);
      return !node;
    });
  }
}

function parentOf(node: Node | undefined): Node | undefined {
  return node instanceof ShadowRoot ? node.host : (node?.parentNode ?? undefined);
}
