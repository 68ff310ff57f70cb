import { html, nothing, type TemplateResult } from 'lit';
import type { DisposeHandler } from '../../runtime/model/records/module-record.ts';
import type { SideEffectRecord } from '../../runtime/model/records/side-effect-record.ts';
import type { ViewContext } from '../view-context.ts';
import type { Answer } from '../widgets/answer.ts';
import { button, status } from '../widgets/controls.ts';
import { code, facts, section, subtle } from '../widgets/details.ts';
import { locationLink, moduleReference } from '../widgets/links.ts';

export function leakDetails(context: ViewContext, leak: SideEffectRecord): TemplateResult {
  const { session } = context;
  const { id, module, instance, kind, label, location, madeBy, unstoppableBecause, fix, reason } = leak;
  return html`
    <div class="actions">
      ${button('Stop now', () => session.act({ type: 'stop-leak', leak: id }), { disabledBecause: session.whyDisabled() ?? unstoppableBecause })}
      ${button('Copy dispose code', () => context.copy(fix))}
    </div>
    <p class="lead">
      Run ${instance} of ${moduleReference(context, module)} was replaced, and its ${kind} is still alive.
    </p>
    ${reason === null ? nothing : html`<p class="lead">${status('warning', 'warning', reason)}</p>`}
    ${section(
      'Leak',
      facts([
        ['Kind', kind],
        ['What', label],
        ['Made at', locationLink(context, location)],
        ['Made by', madeBy ?? 'the module'],
      ]),
    )}
    ${unstoppableBecause === undefined ? nothing : html`<p>${subtle(`It cannot be stopped from here. ${unstoppableBecause}`)}</p>`}
    ${section('Dispose code', code(fix))}
  `;
}

export function handlerDetails(
  context: ViewContext,
  module: string,
  handler: DisposeHandler,
  answer: Answer<'inspect'>,
): TemplateResult {
  const { session } = context;
  const runNow = (): void => session.act({ type: 'run-dispose-handler', module, handler: handler.id });
  const source = answer.render(({ handlerSources }) => {
    const found = handlerSources.find(({ id }) => id === handler.id);
    return found ? code(found.source) : subtle('Not available');
  });
  return html`
    <div class="actions">
      ${button('Run now', runNow, { hint: 'It is then no longer pending', disabledBecause: session.whyDisabled('run-dispose-handler') })}
    </div>
    ${section(
      'Dispose handler',
      facts([
        ['Module', moduleReference(context, module)],
        ['Registered by', handler.registeredBy ?? 'the module'],
        ['Registered at', locationLink(context, handler.location)],
      ]),
    )}
    ${section('Source', source)}
  `;
}
