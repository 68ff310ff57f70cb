import { count, formatLocation, list } from '../../../common/format.ts';
import { explainError, explainLeak, explainProblem, explainSuggestion } from '../../analysis/explain.ts';
import { explainHotspot } from '../../analysis/hotspots/explain.ts';
import type { Problem } from '../../model/records/problem.ts';
import { natives } from '../page/natives.ts';
import type { Runtime, SavePrediction, Update } from './public-api.ts';

// A coding agent pays for each word that it reads, so it gets the first few of each list, in sentences.

const MOST_ITEMS = 5;
const LONGEST_ITEM = 1200;

const VERDICTS = {
  hot: 'The save would be hot.',
  reload: 'The save would reload the page.',
  ignored: 'The save would do nothing to this page.',
};

export function problemsAnswer({ problems, info }: Runtime): string {
  if (problems.length > 0) return listed(problems, 'problem', explainProblem);
  return ['No problems seen.', info.unavailable.updates].filter(Boolean).join(' ');
}

export function updatesAnswer({ updates, problems, info }: Runtime): string {
  if (updates.length === 0) return info.unavailable.updates ?? 'No save or reload has been recorded.';
  return listed(updates.toReversed(), 'update', (update) => describeUpdate(update, problems));
}

export function leaksAnswer({ leaks, info }: Runtime): string {
  if (leaks.length > 0) return listed(leaks, 'leak', explainLeak);
  return info.unavailable.leaks ?? 'No leaks seen. A leak shows once its module has been replaced.';
}

export function cutsAnswer({ cuts, info }: Runtime): string {
  if (cuts.length > 0) return listed(cuts, 'import', (cut) => explainHotspot({ kind: 'cut', ...cut }));
  return info.unavailable.updates ?? 'There is no one import whose removal would turn a save hot.';
}

export function predictionAnswer({ outcome, reason }: SavePrediction): string {
  return shortened(`${VERDICTS[outcome]} ${reason}`);
}

function describeUpdate(update: Update, problems: Problem[]): string {
  const { id, time, changed, outcome, reason, errors, suggestions } = update;
  const age = `${Math.round((natives.epochNow() - time) / 1000)} s ago`;
  return [
    `${changed.length > 0 ? list(changed) : 'No file'}, ${age}: ${outcome}. ${reason}`,
    ...errors
      .slice(0, 1)
      .map((error) => explainError(error) + (error.location ? ` (${formatLocation(error.location)})` : '')),
    ...problems
      .filter((each) => each.update === id && each.message !== reason)
      .map(({ severity, message }) => `${severity}: ${message}`),
    ...suggestions.slice(0, 1).map(explainSuggestion),
  ].join('\n  ');
}

function listed<Item>(items: Item[], noun: string, describe: (item: Item) => string): string {
  const heading = `${count(items.length, noun)}${items.length > MOST_ITEMS ? `, of which the first ${MOST_ITEMS}` : ''}:`;
  return [
    heading,
    ...items.slice(0, MOST_ITEMS).map((item, index) => `${index + 1}. ${shortened(describe(item))}`),
  ].join('\n');
}

function shortened(text: string): string {
  return text.length > LONGEST_ITEM ? `${text.slice(0, LONGEST_ITEM)}…` : text;
}
