import type { AdapterHost } from '../../agent/host.ts';
import type { UpdateError } from '../../model/records/update-record.ts';

/** Runs a callback of the module `id`, which throws as it would without us. */
export function reportingErrors<Result>(
  host: AdapterHost,
  action: UpdateError['action'],
  id: string,
  callback: () => Result,
): Result {
  try {
    return callback();
  } catch (error) {
    host.updates.threw(action, id, error);
    throw error;
  }
}
