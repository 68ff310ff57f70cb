import type { AdapterHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { startsWithInvalidate } from '../../analysis/hot-code.ts';
import { reportingErrors } from '../bundlers/reporting-errors.ts';
import { pendingHandler } from '../shared/pending-handler.ts';
import { invalidatedWarning } from '../shared/wording.ts';
import type { Instance } from './instances.ts';
import type { HotContext } from './vite-client.ts';

const SECOND_HANDLER =
  'It called dispose() more than once. Vite keeps one handler for a module, so the first was dropped.';
const IDLE_DECLINE =
  'It calls decline(), which does nothing in Vite. To refuse an update, accept it and call invalidate().';

/** The run that a context was made for. */
export interface ContextOwner {
  id: string;
  instance: Instance;
  /** A context can be used after its module has run again. */
  latest(): Instance | undefined;
  isRunning(): boolean;
  /** Returns whether the call may reach Vite. */
  onInvalidate(message?: string): boolean;
}

/** Notes what a module does with its `import.meta.hot`. */
export function watchContext(host: AdapterHost, hot: HotContext, owner: ContextOwner): void {
  const { id, instance, latest, isRunning, onInvalidate } = owner;
  const { accept, acceptExports, dispose, decline, invalidate } = hot;
  const warn = (warning: string): void => {
    latest()?.warnings.add(warning);
    host.modules.touch(id);
  };
  hot.accept = (...args) => {
    const [deps, callback] = typeof args[0] === 'function' ? [id, args[0]] : args;
    if (hasParameter(callback)) for (const dep of [deps].flat()) instance.takesNext.add(String(dep));
    if (typeof args[0] === 'function' && startsWithInvalidate(String(args[0]))) {
      instance.alwaysInvalidates = true;
      host.modules.touch(id);
    }
    instance.hasAccepted ||= isRunning();
    accept.apply(hot, args);
  };
  hot.acceptExports = (...args) => {
    if (hasParameter(args[1])) instance.takesNext.add(id);
    acceptExports?.apply(hot, args);
  };
  hot.decline = () => {
    warn(IDLE_DECLINE);
    decline?.call(hot);
  };
  hot.invalidate = (message) => {
    if (guard(() => onInvalidate(message)) === false) return;
    if (!latest()?.refreshRefuses) warn(invalidatedWarning(message));
    invalidate.call(hot, message);
  };
  hot.dispose = (run) => {
    const current = latest() ?? instance;
    if (current.handler?.fromRun === instance.runs) warn(SECOND_HANDLER);
    if (typeof run !== 'function') {
      current.handler = undefined;
      return dispose.call(hot, run);
    }
    const handler = { ...pendingHandler(run, null), fromRun: instance.runs };
    current.handler = handler;
    host.modules.touch(id);
    dispose.call(hot, (data) => {
      if (latest()?.handler !== handler) return undefined;
      const end = host.modules.disposing(id, { data });
      try {
        return reportingErrors(host, 'dispose', id, () => run(data));
      } finally {
        end();
      }
    });
  };
}

function hasParameter(callback: unknown): boolean {
  return typeof callback === 'function' && callback.length > 0;
}
