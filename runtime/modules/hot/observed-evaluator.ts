import { Evaluator } from '../loader/evaluate.ts';
import type { Failure, Instance, LoaderObserver } from '../loader/instance.ts';

/** Tells the hot layer of each import and each run. */
export class ObservedEvaluator extends Evaluator {
  constructor(private readonly observer: LoaderObserver) {
    super();
  }

  protected override import(
    instance: Instance,
    parentId: string | undefined,
    stack: Instance[],
  ): Failure | undefined {
    const endImport = this.beginImport(instance, parentId);
    const failure = super.import(instance, parentId, stack);
    endImport();
    return failure;
  }

  protected override run(instance: Instance): void {
    // A body that waited for an import runs long after its own import began, so hooks that follow the running module are told again.
    const waited = instance.status === 'evaluated';
    const endImport = waited ? this.beginImport(instance, instance.module.parent?.id) : undefined;
    const endRun = this.observer.running(instance, false);
    super.run(instance);
    if (instance.module.loaded) showValues(instance);
    endRun();
    endImport?.();
  }

  /** The import of a module that waits ends only when the module has finished. */
  private beginImport(instance: Instance, parentId: string | undefined): () => void {
    const end = this.observer.importing(instance, parentId);
    return () => (instance.wait ? instance.wait.onSettled.push(end) : end());
  }
}

/** A console shows the object behind a proxy, which gets each export's value only when something asks. */
function showValues({ listing, namespace }: Instance): void {
  for (const name in listing) {
    try {
      listing[name] = namespace[name];
    } catch {
      // It comes from a module in the same cycle that has not run yet.
    }
  }
}
