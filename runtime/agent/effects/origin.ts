import { npmPackageOf } from '../../../common/npm-package.ts';
import type { CodeLocation } from '../../model/records/code-location.ts';
import { bestLocation, type Frame, framesAbove, isInModule } from '../stacks/frames.ts';
import type { Locator } from '../stacks/locator.ts';
import type { StackReading } from '../stacks/stack-reading.ts';
import type { Holding } from './module-run.ts';

/** What these start belongs to a component or a root, and they stop it when that goes. */
const FRAMEWORKS =
  /\/node_modules\/(react-dom|react-reconciler|react-refresh|scheduler|lit-html|lit-element|@lit\/reactive-element)\//;
const ELEMENT_CALLBACKS = /\b(connected|attributeChanged|adopted)Callback\b/;
const METEOR_PACKAGE = /^\/node_modules\/(meteor\/[^/]+?)(?:\.js$|\/)/;

/** What an effect's stack says of it. */
export interface Origin {
  location: CodeLocation | null;
  /** The text of the file at `location`; empty if it is not known. */
  source: string;
  /** Whether the module's own code made the call. */
  ownCall: boolean;
  /** The file that made the call. */
  caller: string;
  /** The helper or package that the module called. Null for its own call, and where the stack does not show the module. */
  madeBy: { name: string; isPackage: boolean; location: CodeLocation } | null;
}

/** Null for what a framework looks after. */
export async function traceOrigin(
  { effect, stacks, startedAt, lifetime }: Holding,
  module: string,
  locator: Locator,
  reading: StackReading,
): Promise<Origin | null> {
  const traces = await Promise.all(stacks.map((stack) => locator.frames(stack, startedAt)));
  if (!lifetime && traces.some((frames) => isLookedAfter(frames, module, reading))) return null;

  const library = effect.seenInLibrary ? traces[0]?.[0]?.location.file : undefined;
  const frames = traces.flat().filter(({ location }) => location.file !== library);
  const location = bestLocation(frames, module);
  const ownAt = frames.findIndex((frame) => isInModule(frame.location, module));
  const called = frames[ownAt - 1]?.location;
  const packageName = called && (METEOR_PACKAGE.exec(called.file)?.[1] ?? npmPackageOf(called.file));
  return {
    location,
    source: frames.find((frame) => frame.location === location)?.source ?? '',
    ownCall: ownAt === 0,
    caller: frames[0]?.location.file ?? '',
    madeBy: called
      ? { name: packageName ?? called.file, isPackage: Boolean(packageName), location: called }
      : null,
  };
}

function isLookedAfter(frames: Frame[], module: string, reading: StackReading): boolean {
  const isFramework = ({ location: { file } }: Frame): boolean =>
    FRAMEWORKS.test(file) || reading.isFramework?.(file) === true;
  return (
    framesAbove(frames, module).some(isFramework) ||
    frames.some(({ functionName }) => ELEMENT_CALLBACKS.test(functionName))
  );
}
