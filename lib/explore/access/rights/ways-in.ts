// Words each way in which an identity has a level, such as "add only, over TLS".
import type { ConnectionKinds } from '@/lib/analysis/review/grants/survey/connection-kinds';
import type { Actor } from '@/lib/analysis/review/grants/survey/actors';
import type { EntryWords } from '@/lib/analysis/review/grants/words/entry-words';
import { describeRelations, isOwnEntry } from '@/lib/analysis/review/grants/words/relation-words';
import { valueWords } from '@/lib/analysis/review/grants/words/right-words';
import { listed } from '@/lib/base/sentence';
import type { Level } from '@/lib/config/grammars/access/privileges';
import type { Holding, Standings } from './standings';

export interface WayIn {
  /** All must hold. There are none for the whole right. */
  readonly conditions: readonly string[];
  readonly holding: Holding;
  readonly standings: Standings;
  /** Set for a way by acting as another. */
  readonly acting?: { readonly actor: Actor; readonly target: number };
}

export class WayWords {
  constructor(
    private readonly level: Level,
    private readonly connections: ConnectionKinds,
    private readonly entryWords: EntryWords,
  ) {}

  /** Undefined if the actor cannot act as the target over any of the holding's connections. */
  wayOf(holding: Holding, standings: Standings, acting?: WayIn['acting']): WayIn | undefined {
    const { manner, parts, relations, unless } = holding;
    const connections = manner.connections.filter((each) => acting?.actor.connections.includes(each) ?? true);
    if (connections.length === 0) return undefined;
    const isOwn = !!relations && isOwnEntry(relations);
    const exceptions = unless.map((each) =>
      isOwnEntry(each) ? 'not on own entry' : `not as ${describeRelations(each)}`,
    );
    const another =
      unless.length > 0
        ? `one who is not ${listed([...new Set(unless.map(describeRelations))], 'or')}`
        : 'another';
    const conditions = [
      manner.level !== this.level && (manner.level === 'add' ? 'add only' : 'remove only'),
      ...valueWords(manner.values, manner.layer.kind.values),
      ...this.connections.words(connections),
      !isOwn && this.entryWords.of(parts.toSorted((a, b) => a.id - b.id)).words,
      relations && !acting && (isOwn ? 'own entry only' : `as ${describeRelations(relations)}`),
      ...(acting ? [] : new Set(exceptions)),
      acting && `by acting as ${relations ? describeRelations(relations) : another}`,
    ];
    return { conditions: conditions.filter((each) => typeof each === 'string'), holding, standings, acting };
  }
}

/** The first way gives the line that is cited, and a right on one's own entry or DN is seldom the one to mend. */
function isAboutOneself({ holding: { manner, relations = [] } }: WayIn): boolean {
  return manner.values.length < manner.layer.kind.values.length || isOwnEntry(relations);
}

/** The ways that say something more than the others, the widest first. Sure ones leave out those that are not. */
export function widestWays(all: readonly WayIn[]): WayIn[] {
  const sure = all.filter(({ holding }) => holding.manner.isSure);
  const ordered = (sure.length > 0 ? sure : all).toSorted(
    (a, b) =>
      Number(!!a.acting) - Number(!!b.acting) ||
      Number(isAboutOneself(a)) - Number(isAboutOneself(b)) ||
      a.conditions.length - b.conditions.length,
  );
  const kept: WayIn[] = [];
  for (const way of ordered)
    if (!kept.some(({ conditions }) => conditions.every((each) => way.conditions.includes(each))))
      kept.push(way);
  return kept;
}

/** One way gives its conditions one by one. Of several, each is one text, and the later ones begin with "or". */
export function conditionsOf(ways: readonly WayIn[]): string[] {
  if (ways.length === 1) return [...(ways[0]?.conditions ?? [])];
  return ways.map(({ conditions }, at) => `${at > 0 ? 'or ' : ''}${conditions.join(', ')}`);
}
