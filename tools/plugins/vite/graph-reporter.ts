import * as v from 'valibot';
import type { DevEnvironment, EnvironmentModuleNode as ViteModule } from 'vite';
import { whoAccepts } from '../../../runtime/adapters/vite/compiled-code.ts';
import { type Question, type ServerNews, SOCKET_EVENT } from '../../../runtime/adapters/vite/protocol.ts';
import type { Unwatched } from '../../../runtime/model/records/unwatched.ts';
import {
  type CodeFacts,
  describeModule,
  hashOf,
  idOf,
  isRunnable,
  isWatchedFile,
  kindOf,
  modulesOfFile,
  sourceFileOf,
  watchersOf,
} from './describe-module.ts';
import { instrumentModule } from './instrument-module.ts';
import type { Outbox } from './outbox.ts';
import type { SaveReporter } from './save-reporter.ts';

/** Modules are reported in few batches while an app starts. Whatever needs them sooner sends them. */
const REPORT_DELAY_MS = 200;

const ticket = v.number();
const QuestionSchema = v.variant('type', [
  v.object({ type: v.literal('subscribe'), toSaves: v.optional(v.boolean()), ticket }),
  v.object({ type: v.literal('ping'), ticket }),
  v.object({ type: v.literal('renew'), url: v.string(), ticket }),
]) satisfies v.GenericSchema<Question>;

/**
 * Tells pages how Vite's server sees the app. It uses Vite's own socket, which checks the host and a token,
 * and it says nothing there until a page with an agent has asked.
 */
export class GraphReporter {
  private readonly codeFacts = new WeakMap<ViteModule, CodeFacts>();
  private readonly importedDynamically = new WeakSet<ViteModule>();
  private readonly unreported = new Set<ViteModule>();
  private hasAudience = false;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly environment: DevEnvironment,
    private readonly saves: SaveReporter,
    private readonly outbox: Outbox,
  ) {
    environment.hot.on(SOCKET_EVENT, (data: unknown, page) => {
      const question = v.safeParse(QuestionSchema, data);
      if (!question.success) return;
      this.answer(question.output, (news) => page.send(SOCKET_EVENT, news));
    });
  }

  /** Returns the module's code with probes, if it gets any. */
  async compiled(viteId: string, code: string): Promise<{ code: string; map: string } | undefined> {
    const { environment } = this;
    const module = environment.moduleGraph.getModuleById(viteId);
    if (!module) return undefined;
    if (module.file && kindOf(environment, module) !== 'virtual') this.saves.compiled(module.file);
    const names = {
      id: idOf(environment, module),
      url: module.url,
      isAppsOwn: kindOf(environment, module) === 'app',
    };
    const isBundled = environment.depsOptimizer?.isOptimizedDepFile(module.file ?? '');
    const instrumented =
      isBundled || module.type === 'css'
        ? undefined
        : await instrumentModule(code, names, (specifier) => this.noteDynamic(specifier));
    this.codeFacts.set(module, {
      compiledAt: Date.now(),
      size: Buffer.byteLength(code),
      exports: instrumented?.exports ?? null,
      dynamicImports: instrumented?.dynamicImports ?? [],
      acceptSetBy: module.type === 'css' ? 'Vite' : whoAccepts(code),
    });
    const below = [...module.importedModules];
    this.reportSoon([
      module,
      ...below.flatMap((each) => (isWatchedFile(each) ? modulesOfFile(environment, each) : each)),
    ]);
    return instrumented && { code: instrumented.code, map: instrumented.map };
  }

  saved(modules: ViteModule[], timestamp: number, file: string): void {
    if (modules.length === 0) return this.saves.wentNowhere(file);
    if (!this.hasAudience) return;
    const changed = new Set(
      modules.flatMap((module) => [...(isRunnable(module) ? [module] : []), ...watchersOf(module)]),
    );
    this.reportSoon(changed);
    this.broadcast({
      type: 'changed',
      changed: [...changed].map((module) => idOf(this.environment, module)),
      timestamp,
      file,
    });
  }

  private answer(question: v.InferOutput<typeof QuestionSchema>, reply: (news: ServerNews) => void): void {
    if (question.type === 'subscribe') {
      this.hasAudience = true;
      this.outbox.flush();
      reply(this.describe(this.environment.moduleGraph.idToModuleMap.values()));
      if (question.toSaves) this.saves.subscribe(reply);
      else this.outbox.mayWait = false;
    } else if (question.type === 'renew') {
      this.renew(question.url);
    }
    this.report();
    this.outbox.flush();
    reply({ type: 'answered', ticket: question.ticket });
  }

  private renew(url: string): void {
    const { moduleGraph } = this.environment;
    const module = moduleGraph.urlToModuleMap.get(url);
    if (!module) return;
    const timestamp = Math.max(Date.now(), module.lastHMRTimestamp + 1);
    moduleGraph.invalidateModule(module, new Set(), timestamp, true);
    this.broadcast({ type: 'changed', changed: [idOf(this.environment, module)], timestamp });
  }

  private async noteDynamic(specifier: string): Promise<string | undefined> {
    const { config, moduleGraph } = this.environment;
    const url = specifier
      .slice(config.base.length - 1)
      .replace(/^\/@id\//, '')
      .replace('__x00__', '\0');
    const module = await moduleGraph.getModuleByUrl(url).catch(() => undefined);
    if (module) this.importedDynamically.add(module);
    return module && idOf(this.environment, module);
  }

  private reportSoon(modules: Iterable<ViteModule>): void {
    if (!this.hasAudience) return;
    for (const module of modules) this.unreported.add(module);
    this.timer ??= setTimeout(() => this.report(), REPORT_DELAY_MS).unref();
  }

  private report(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.unreported.size > 0) this.outbox.send(this.describe(this.unreported));
    this.unreported.clear();
  }

  /** A page must know the graph that a change will travel before it hears of the change. */
  private broadcast(news: ServerNews): void {
    this.report();
    this.outbox.send(news);
  }

  private whyUnwatched(module: ViteModule): Unwatched | undefined {
    if (module.file === null || kindOf(this.environment, module) === 'virtual') return undefined;
    const source = sourceFileOf(this.environment, module);
    return this.saves.coverage.whyUnwatched(source, source !== module.file);
  }

  private describe(modules: Iterable<ViteModule>): ServerNews {
    const { environment } = this;
    return {
      type: 'modules',
      modules: [...modules]
        .filter((module) => !isWatchedFile(module))
        .map((module) => ({
          ...describeModule(environment, module, this.codeFacts.get(module)),
          hash: this.importedDynamically.has(module) ? hashOf(environment, module) : null,
          unwatched: this.whyUnwatched(module),
        })),
    };
  }
}
