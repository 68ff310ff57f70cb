import type { Failure, Instance, LoaderObserver, Wait } from './instance.ts';
import { fillNamespace } from './namespace.ts';

// The specification's module evaluation (InnerModuleEvaluation and its async steps). A simpler scheme built on
// promises runs the importers of a top-level await in another order than the browser does.

let clock = 0;

export class Evaluator {
  constructor(private readonly observer?: LoaderObserver) {}

  /** Runs a linked module after its imports. Returns a promise only if something waits at top level. */
  evaluate(instance: Instance, parentId: string | undefined): Promise<void> | undefined {
    const stack: Instance[] = [];
    const failure = this.import(instance, parentId, stack);
    // Without a failure, only a require() into a cycle that is still running leaves modules on the stack.
    for (const unfinished of stack) {
      unfinished.status = 'evaluated';
      if (failure) this.fail(unfinished, failure);
    }
    if (failure) throw failure.error;

    const root = instance.cycleRoot;
    const { wait } = root;
    return (
      wait &&
      new Promise((resolve, reject) => {
        wait.onSettled.push(() => (root.failure ? reject(root.failure.error) : resolve()));
      })
    );
  }

  private import(instance: Instance, parentId: string | undefined, stack: Instance[]): Failure | undefined {
    const endImport = this.beginImport(instance, parentId);
    const failure =
      instance.status === 'new'
        ? this.visit(instance, stack)
        : (instance.failure ?? instance.cycleRoot.failure);
    endImport();
    return failure;
  }

  /** For the observer, the import of a module that waits ends only when the module has finished. */
  private beginImport(instance: Instance, parentId: string | undefined): () => void {
    const end = this.observer?.importing(instance, parentId);
    return () => (end && instance.wait ? instance.wait.onSettled.push(end) : end?.());
  }

  private visit(instance: Instance, stack: Instance[]): Failure | undefined {
    const index = (instance.lowLink = clock++);
    instance.status = 'evaluating';
    stack.push(instance);

    let pendingImports = 0;
    for (const dependency of instance.dependencies.values()) {
      const failure = this.import(dependency, instance.module.id, stack);
      if (failure) return (instance.failure = failure);
      const inCycle = dependency.status === 'evaluating';
      if (inCycle) instance.lowLink = Math.min(instance.lowLink, dependency.lowLink);
      const { wait } = inCycle ? dependency : dependency.cycleRoot;
      if (wait) pendingImports++;
      wait?.importers.push(instance);
    }

    if (pendingImports > 0 || instance.descriptor.format === 'async') {
      instance.wait = { order: clock++, pendingImports, importers: [], onSettled: [] };
    }
    if (pendingImports === 0) this.run(instance);
    if (instance.failure) return instance.failure;

    if (instance.lowLink === index) {
      for (const member of stack.splice(stack.lastIndexOf(instance))) {
        member.status = 'evaluated';
        member.cycleRoot = instance;
      }
    }
    return undefined;
  }

  private run(instance: Instance): void {
    const { id, format } = instance.descriptor;
    const failWith = (error: unknown): void => this.fail(instance, { error, module: id });
    if (instance.starSpecifiers.length > 0) fillNamespace(instance);
    const endRun = this.observer?.running(instance, false);
    try {
      const result = instance.body?.();
      if (format === 'async')
        (result as Promise<unknown>).then(() => this.resumeImporters(instance), failWith);
      else finish(instance);
    } catch (error) {
      failWith(error);
    } finally {
      endRun?.();
    }
  }

  private resumeImporters(instance: Instance): void {
    if (instance.failure) return;
    const ready = readyImporters(instance).sort((a, b) => a.order - b.order);
    finish(instance);
    for (const { importer } of ready) {
      if (importer.failure) continue;
      // Its body runs long after its import began, so hooks that follow the running module are told again.
      const endImport = this.beginImport(importer, importer.module.parent?.id);
      this.run(importer);
      endImport();
    }
  }

  private fail(instance: Instance, failure: Failure): void {
    instance.failure ??= failure;
    const importers = instance.wait?.importers ?? [];
    settle(instance);
    for (const importer of importers) if (!importer.failure) this.fail(importer, failure);
  }
}

/** The importers that waited for nothing else and, through those that run at once, theirs. */
function readyImporters(instance: Instance): { importer: Instance; order: Wait['order'] }[] {
  return (instance.wait?.importers ?? []).flatMap((importer) => {
    const { wait, cycleRoot, descriptor } = importer;
    if (!wait || cycleRoot.failure || --wait.pendingImports > 0) return [];
    return [
      { importer, order: wait.order },
      ...(descriptor.format === 'async' ? [] : readyImporters(importer)),
    ];
  });
}

function finish(instance: Instance): void {
  instance.module.loaded = true;
  if (instance.descriptor.format === 'commonjs') fillNamespace(instance);
  settle(instance);
}

function settle(instance: Instance): void {
  const { wait } = instance;
  instance.wait = undefined;
  wait?.onSettled.forEach((callback) => callback());
}
