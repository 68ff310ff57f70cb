import { randomBytes } from 'node:crypto';
import type { ModuleUpdate, Position, ReloadOrder } from '../../runtime/modules/wire.ts';

export type Change = ModuleUpdate | ReloadOrder;
export type UnnumberedChange = Omit<ModuleUpdate, 'revision'> | Omit<ReloadOrder, 'revision'>;

const KEPT_CHANGES = 100;

/** The recent changes, numbered, so that a page whose socket was down can be sent what it missed. */
export class History {
  private readonly server = randomBytes(8).toString('hex');
  private readonly changes: Change[] = [];
  private revision = 0;

  get position(): Position {
    return { server: this.server, revision: this.revision };
  }

  add(unnumbered: UnnumberedChange): Change {
    const change = { ...unnumbered, revision: ++this.revision };
    this.changes.push(change);
    if (this.changes.length > KEPT_CHANGES) this.changes.shift();
    return change;
  }

  since({ server, revision }: Position): Change[] {
    if (server !== this.server) return [this.reload('The dev server was restarted.')];
    const missed = this.changes.filter((change) => change.revision > revision);
    if (missed.length === this.revision - revision) return missed;
    return [this.reload(`The page missed more than ${KEPT_CHANGES} updates while it was disconnected.`)];
  }

  private reload(reason: string): ReloadOrder {
    return { type: 'reload', revision: this.revision, changed: [], reason };
  }
}
