import type { AdapterHost } from '../../agent/host.ts';
import { guard } from '../../agent/page/guard.ts';
import { afterCall, type Call, intercept } from '../../agent/page/intercept.ts';
import { missingMethods, type Reload, runtimeConfig } from './internals.ts';
import type { Packages } from './packages.ts';
import { explainMissing } from './status.ts';

const IMMEDIATELY = { immediateMigration: true };

const DELAYED =
  'Meteor wants to reload the page, but a Reload._onMigrate callback is keeping it from doing so.';

/** Meteor's hot code push: every reload that Meteor causes is a call of `Reload._reload`. */
export class Reloads {
  serverRestarted = false;
  private meteor?: Reload;
  private inUpdate = false;
  /** Meteor acts on the first call alone. */
  private state: 'idle' | 'waiting' | 'called' = 'idle';

  constructor(
    private readonly packages: Packages,
    private readonly host: AdapterHost,
  ) {
    packages.when('reload', ({ Reload }) => {
      const missing = missingMethods('Reload', Reload, ['_reload', '_migrate']);
      if (missing.length > 0) {
        const text = `${explainMissing(missing)} Reloads are neither recorded nor held, and keep no state.`;
        return host.status.notify('reload', { topic: 'updates', text });
      }
      this.meteor = { _reload: Reload._reload.bind(Reload), _migrate: Reload._migrate.bind(Reload) };
      intercept(Reload, '_reload', (call) => this.requested(call));
      afterCall(Reload, '_migrate', (_, __, ready) =>
        host.status.notify('reload', ready ? undefined : { topic: 'updates', text: DELAYED }),
      );
    });
  }

  /** Makes a reload that `work` asks for the outcome of the update under way. */
  asPartOfUpdate(work: () => void): void {
    this.inUpdate = true;
    try {
      work();
    } finally {
      this.inUpdate = false;
    }
  }

  /** Reloads with the state that packages migrate. It does not wait for them: with HMR on, one never agrees. */
  reloadNow(): void {
    if (this.meteor && this.state !== 'called') return this.meteor._reload(IMMEDIATELY);
    this.meteor?._migrate(null, IMMEDIATELY);
    location.reload();
  }

  private requested({ proceed }: Call): void {
    const reload = (): void => {
      this.state = 'called';
      proceed();
    };
    if (this.inUpdate) return this.host.updates.reloadUnlessHeld(reload);
    if (this.state !== 'idle') return;
    this.state = 'waiting';
    const reloadReason = guard(() => this.explain()) ?? 'Meteor reloaded the page.';
    const apply = (): void => this.host.updates.reloadUnlessHeld(reload);
    void this.host.updates.receive({ trigger: 'server', changed: [], reloadReason, apply });
  }

  private explain(): string {
    if (this.serverRestarted)
      return 'The Meteor server was restarted, so it could not send its new code as an update.';
    if (!this.serverHasOtherBundle())
      return 'Code in the page called Reload._reload(); the server had announced no change that needs a reload.';
    if (!this.packages.get('hot-module-replacement') || runtimeConfig().meteorEnv?.NODE_ENV === 'production')
      return 'The server has a new version of the client, and hot code push reloads the page to get it.';
    return (
      "The server could not send this change as an update, because it is outside the app's own modules: " +
      'in the npm modules that are imported, a Meteor package, the <head>, a public file or the public settings.'
    );
  }

  private serverHasOtherBundle(): boolean {
    const { arch } = this.packages;
    const latest = this.packages.get('autoupdate')?.Autoupdate?._clientVersions?.get?.(arch);
    const own = runtimeConfig().autoupdate?.versions?.[arch];
    return latest !== undefined && latest.versionNonRefreshable !== own?.versionNonRefreshable;
  }
}
