import { formatLocation } from '../../../common/format.ts';
import type { ModuleRecord } from '../../model/records/module-record.ts';
import type { RuntimeInfo } from '../../model/records/runtime-info.ts';
import type { Cleanup, Effect } from './effect.ts';
import type { Origin } from './origin.ts';
import { SourceNames } from './source-names.ts';

export interface Started {
  effect: Effect;
  origin: Origin;
}

export interface DisposingModule {
  hotApi: RuntimeInfo['hotApi'];
  record: ModuleRecord | undefined;
}

/** What one line needs. */
interface Step {
  comments: string[];
  code?: string;
  undo?: string;
}

/** Returns the code that would end each of the things that one instance of a module has started. */
export function disposeCodeFor(all: Started[], module: DisposingModule): (one: Started) => string {
  const givenNames = new Set<string>();
  const keyOf = ({ effect, origin }: Started): string =>
    `${origin.location?.line} ${origin.location?.column} ${origin.madeBy ? origin.madeBy.name : effect.label}`;
  const namesOf = ({ origin }: Started): SourceNames =>
    new SourceNames(origin.source, origin.location, givenNames);
  const steps = new Map<string, Step>();
  for (const each of all) if (!steps.has(keyOf(each))) steps.set(keyOf(each), stepFor(each, namesOf(each)));

  return (one) => {
    const step = steps.get(keyOf(one)) as Step;
    if (step.undo === undefined) return [...step.comments.map(comment), step.code ?? []].flat().join('\n');
    if (module.hotApi !== 'import.meta.hot') return inDisposeHandler([step], module.hotApi);
    // Vite keeps one handler for a module, so one piece of code has to do it all.
    const together = [...steps.values()].filter(({ undo }) => undo !== undefined);
    const obstacle = whyViteCannotDispose(module.record);
    if (obstacle === undefined) return inDisposeHandler(together, module.hotApi);
    return inNextRun(
      together,
      obstacle,
      new SourceNames(one.origin.source, null, new Set()).unused('cleanUp'),
    );
  };
}

function stepFor({ effect, origin: { location, madeBy } }: Started, names: SourceNames): Step {
  const line = location ? `line ${location.line}` : 'the line that starts it';
  // A package's own variables and functions are out of the user's reach.
  if (madeBy?.isPackage) {
    return {
      comments: [
        `${madeBy.name} starts this for the call on ${line}. End it in a dispose handler, in the way that`,
        `${madeBy.name} documents, or move that call to a module that this one imports, where it runs once.`,
      ],
    };
  }
  if (madeBy) {
    const undo = names.unused('undo');
    const comments = [
      `${formatLocation(madeBy.location)} starts this. Have it return a function that ends it,`,
      `and keep that at the top level, on ${line}: const ${undo} = …;`,
    ];
    return { comments, undo: `${undo}()` };
  }
  const cleanup: Cleanup = effect.cleanup(names);
  if ('advice' in cleanup) return { comments: [cleanup.advice], code: cleanup.code };
  return {
    comments: [`With these names at the top level, on ${line}: ${cleanup.keep};`],
    undo: cleanup.undo,
  };
}

function whyViteCannotDispose(record: ModuleRecord | undefined): string | undefined {
  if (record?.ownPolicy !== 'accept') return 'Vite calls only the dispose handler of a module that accepts';
  return record.disposeHandlers.length > 0
    ? 'Vite keeps one dispose handler for a module, and this module has one'
    : undefined;
}

function inDisposeHandler(steps: Step[], hot: string): string {
  return [...commentsOf(steps), `if (${hot}) ${hot}.dispose(${functionOf(steps, '')});`].join('\n');
}

function inNextRun(steps: Step[], obstacle: string, name: string): string {
  return [
    ...commentsOf(steps),
    `// ${obstacle}, so each run cleans up after the last.`,
    'if (import.meta.hot) {',
    `  import.meta.hot.data.${name}?.();`,
    `  import.meta.hot.data.${name} = ${functionOf(steps, '  ')};`,
    '}',
  ].join('\n');
}

function functionOf(steps: Step[], indent: string): string {
  if (steps.length === 1) return `() => ${steps[0]?.undo}`;
  return ['() => {', ...steps.map(({ undo }) => `  ${undo};`), '}'].join(`\n${indent}`);
}

function commentsOf(steps: Step[]): string[] {
  return steps.flatMap(({ comments }) => comments.map(comment));
}

/** A file's name may have a line break, which would end the comment. */
function comment(text: string): string {
  return `// ${text.replace(/[\n\r\u2028\u2029]/g, ' ')}`;
}
