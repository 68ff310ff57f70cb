import { CompileError } from '../compile-error.ts';
import { minify } from '../script/minify.ts';
import { mapScript, placesInSource, rewriteScript } from '../script/rewrite-script.ts';
import { withoutHot } from '../script/without-hot.ts';
import { bundleCss } from '../style/bundle-css.ts';

/** All that hands a user's text to a native parser. Each takes one argument, and both it and the result are JSON. */
const JOBS = { rewriteScript, mapScript, placesInSource, minify, withoutHot, bundleCss };

export type Jobs = typeof JOBS;
export type JobRequest = [name: keyof Jobs, input: unknown];
export type JobReply = { result: unknown } | { error: Pick<CompileError, 'message' | 'place'> };

export async function runJob([name, input]: JobRequest): Promise<JobReply> {
  try {
    return { result: await JOBS[name](input as never) };
  } catch (error) {
    const place = error instanceof CompileError ? error.place : undefined;
    return { error: { message: error instanceof Error ? error.message : String(error), place } };
  }
}
