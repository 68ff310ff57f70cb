import type { Failure, Instance, Wait } from './instance.ts';
import { fillNamespace } from './namespace.ts';

// The specification's module evaluation (InnerModuleEvaluation and its async steps). A simpler scheme built on
// promises runs the importers of a top-level await in another order than the browser does.

let clock = 0;

export class Evaluator {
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

  protected import(
    instance: Instance,
    _parentId: string | undefined,
    stack: Instance[],
  ): Failure | undefined {
    return instance.status === 'new'
      ? this.visit(instance, stack)
      : (instance.failure ?? instance.cycleRoot.failure);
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

  protected run(instance: Instance): void {
    const { id, format } = instance.descriptor;
    const failWith = (error: unknown): void => this.fail(instance, { error, module: id });
    if (instance.starSpecifiers.length > 0) fillNamespace(instance);
    try {
      const result = instance.runBody?.();
      if (format === 'async')
        (result as Promise<unknown>).then(() => this.resumeImporters(instance), failWith);
      else finish(instance);
    } catch (error) {
      failWith(error);
    }
  }

  private resumeImporters(instance: Instance): void {
    if (instance.failure) return;
    const ready = readyImporters(instance).sort((a, b) => a.order - b.order);
    finish(instance);
    for (const { importer } of ready) if (!importer.failure) this.run(importer);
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
