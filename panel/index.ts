import { HotscopePanel } from './hotscope-panel.ts';
import { Store } from './store/store.ts';
import type { Transport } from './transport.ts';

export function mountPanel(parent: HTMLElement, transport: Transport): HotscopePanel {
  return parent.appendChild(Object.assign(new HotscopePanel(), { store: new Store(transport) }));
}
