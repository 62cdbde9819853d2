// Edits to the overlays that compute values: what searches now return.
import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import type { AnswerEntry } from '@/lib/simulator/answers';
import type { Question } from '@/lib/simulator/questions';
import type { Comparison } from '../comparison';
import { type OverlayChanges, attributesIn, quoteChanged } from '../overlay-changes';
import type { ImpactFinding } from '../types';
import { findingFrom } from './finding';
import { asRoot, askBoth } from './overlay-probes';

const COMPUTING_OVERLAYS = new Set(['dynlist', 'dyngroup', 'nestgroup', 'valsort', 'collect']);

const EFFECTS = {
  gain: 'now return more values of',
  loss: 'no longer return some values of',
  change: 'now return other values of',
  order: 'now change the order of the values of',
} as const;

function effectOn(
  attribute: string,
  before: AnswerEntry | undefined,
  after: AnswerEntry,
): keyof typeof EFFECTS | undefined {
  const [old = [], values = []] = [before, after].map((entry) =>
    entry?.attributes[attribute]?.map((value) => JSON.stringify(value)),
  );
  if (old.join() === values.join()) return undefined;
  const [had, has] = [new Set(old), new Set(values)];
  const [gains, loses] = [values.some((value) => !had.has(value)), old.some((value) => !has.has(value))];
  if (gains === loses) return gains ? 'change' : 'order';
  return gains ? 'gain' : 'loss';
}

export function resultFindings(comparison: Comparison, changes: OverlayChanges): ImpactFinding[] {
  const lines = changes.lines.filter(({ overlay }) => COMPUTING_OVERLAYS.has(overlay));
  if (lines.length === 0) return [];
  const named = lines.flatMap(({ setting }) => attributesIn(setting?.value));
  const search = {
    kind: 'search',
    ...asRoot(changes),
    attributes: ['*', 'memberOf', ...named],
  } satisfies Partial<Question<'search'>>;
  const { before, after } = askBoth(comparison, {
    ...search,
    base: changes.databases.after.suffixes[0] ?? '',
  });
  // The note on what was not compared covers these lines then.
  if ('undetermined' in before || 'undetermined' in after) return [];

  const earlier = new Map(before.entries.map((entry) => [entry.dn, entry]));
  const groups = new Map<string, { attribute: string; effect: keyof typeof EFFECTS; entries: string[] }>();
  for (const entry of after.entries) {
    const old = earlier.get(entry.dn);
    for (const attribute of Object.keys({ ...old?.attributes, ...entry.attributes })) {
      const effect = old && effectOn(attribute, old, entry);
      if (effect)
        valueAt(groups, `${attribute} ${effect}`, () => ({ attribute, effect, entries: [] })).entries.push(
          entry.dn,
        );
    }
  }
  return [...groups.values()].map(({ attribute, effect, entries }) => {
    const [first = ''] = entries;
    return findingFrom(
      comparison,
      { ...search, base: first, scope: 'base', attributes: [attribute] },
      {
        kind: 'operation',
        direction: effect === 'order' ? 'change' : effect,
        risk: effect === 'order' ? 'low' : effect === 'gain' ? 'medium' : 'high',
        sentence: `Searches ${EFFECTS[effect]} ${attribute} for ${entries.length === 1 ? first : countOf(entries.length, 'entry', 'entries')}.`,
        identities: [],
        entries,
        attributes: [attribute],
        lines: quoteChanged(comparison, lines),
      },
    );
  });
}
