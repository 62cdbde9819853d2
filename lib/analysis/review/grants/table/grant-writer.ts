// Puts a right into words and lists, as the table has it.
import { memoize, valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import { formatPrivileges, levelsIn } from '@/lib/config/grammars/access/privileges';
import type { Span } from '@/lib/config/syntax/types';
import { quoteLine } from '../../../impact/comparison';
import type { QuotedLine } from '../../../impact/markup';
import type { KnownCondition } from '../../../partition/known-conditions';
import type { Population } from '../../../partition/population';
import { EntryUnion } from '../../../partition/unions';
import type { ConnectionKinds } from '../survey/connection-kinds';
import { exampleOf } from '../survey/example';
import type { Part, Patch } from '../survey/patch';
import type { Grant } from '../types';
import { type DescribedEntries, EntryWords, lengthOf } from '../words/entry-words';
import { conditionId } from '../words/relation-words';
import { briefNames, halfWriteWords, valueWords } from '../words/right-words';
import { type Audience, identitiesIn } from './audience';
import type { Branch, Branches } from './branches';
import type { Cells } from './cells';
import type { Right } from './rights';

type Worded = Omit<Grant, 'column' | 'lines' | 'example' | 'entryCount'>;

export interface WordedRight {
  readonly right: Right;
  readonly grant: Worded;
  /** Equal for rights that say the same of two attributes. */
  readonly key: string;
}

function relationId({ compiled }: KnownCondition): string {
  return conditionId(compiled.condition);
}

interface Names {
  readonly id: number;
  readonly dns: readonly string[];
}

/** So many may be named as exceptions even where fewer have the right. */
const FEW_EXCEPTIONS = 20;

export class GrantWriter {
  private readonly names = new Map<string, Names>();
  private readonly lists = new Map<string, Names>();
  private readonly audienceIds = new Map<Audience, number>();
  private readonly counts = new Map<string, number>();
  private readonly quote = memoize((span: Span) => quoteLine(this.population.server.config, span));
  private readonly entryWords = memoize(
    ({ positions }: Branch) => new EntryWords(this.population.server, positions, this.branches.entryAt),
  );

  constructor(
    private readonly population: Population,
    private readonly branches: Branches,
    private readonly connections: ConnectionKinds,
  ) {}

  word(right: Right, branch: Branch, cells: Cells): WordedRight {
    const { pieces, connections, values } = right;
    const [{ row, outcome, layer, acting, yieldsTo = [] }] = pieces;
    const entries = this.entriesOf(right, branch, cells);
    const { identities, except, short } = this.whoHas(right);
    const isKnown = outcome.granted === outcome.possible;
    const grant: Worded = {
      row: row.id,
      access: isKnown ? formatPrivileges(outcome.granted) : 'undetermined',
      levels: levelsIn(outcome.granted),
      conditions: [
        ...(isKnown ? halfWriteWords(outcome.granted) : []),
        ...valueWords(values, layer.kind.values),
        ...this.connections.words(connections),
        ...(entries.words ? [entries.words] : []),
        ...(short.length > 0 ? [`not for ${briefNames(short)}`] : []),
        ...this.yieldWords(right),
        ...(acting ? [`by acting as ${acting.whom}`] : []),
      ],
      ...(yieldsTo.length > 0 && { yieldsTo: yieldsTo.map(({ id }) => id) }),
      ...(acting && { isByActingAs: true }),
      ...(connections.length < this.connections.cases.length && { connections }),
      ...(values.length < layer.kind.values.length && { values: values.map(({ id }) => id) }),
      ...(!isKnown && { undetermined: outcome.unknown ?? 'A condition cannot be told.' }),
    };
    return {
      right,
      key: JSON.stringify([grant, entries.id, identities?.id, except?.id]),
      grant: {
        ...grant,
        ...(entries.selection && { entries: entries.selection }),
        ...(identities && { identities: identities.dns }),
        ...(except && { except: except.dns }),
      },
    };
  }

  /** `alike` are the same right for the column's other attributes. */
  grantOf({ right, grant }: WordedRight, alike: readonly Right[], column: string, attribute: string): Grant {
    const spans = new Set(alike.flatMap(({ pieces }) => pieces.flatMap((piece) => piece.spans)));
    const lines = new Map<string, QuotedLine>();
    for (const line of [...spans].map(this.quote))
      if (line.text) lines.set(`${line.file} ${line.line} ${line.text}`, line);
    const piece = right.pieces.find(({ matters }) => matters) ?? right.pieces[0];
    const { granted, possible } = piece.outcome;
    const level =
      levelsIn(possible).findLast((each) => granted === possible || !grant.levels.includes(each)) ?? 'read';
    return {
      ...grant,
      column,
      entryCount: this.entryCountOf(right),
      lines: [...lines.values()].sort((a, b) => a.line - b.line),
      example: exampleOf(this.population, this.branches.entryAt, {
        patch: piece.patches[0] as Patch,
        layer: piece.layer,
        connection: this.connections.cases[piece.layer.connections[0] ?? 0],
        acting: piece.acting,
        attribute,
        level,
      }),
    };
  }

  /** A right of `self` need not say that it leaves out the entries that nobody is, or on which all have it anyway. */
  private entriesOf({ parts, pieces }: Right, branch: Branch, cells: Cells): DescribedEntries {
    const [{ relations = [], acting, outcome }] = pieces;
    const words = this.entryWords(branch);
    if (relations.length === 0 || acting) return words.of(parts);
    const named = new Set(parts);
    const wanted = relations.map(relationId);
    const meets = ({ relations: held }: Patch): boolean => {
      const own = held.size > 0 ? [...held.keys()].map(relationId) : [];
      return wanted.every((id) => own.includes(id));
    };
    const isEmpty = (part: Part): boolean =>
      relations.every((each) => part.region.relations.includes(each)) && !part.patches.some(meets);
    const hasItAnyway = (part: Part): boolean =>
      relations.every((each) => part.region.relations.includes(each)) &&
      part.patches.every(
        (patch) => !meets(patch) || (outcome.possible & ~(cells.atLeast.get(patch) ?? 0)) === 0,
      );
    const briefest = (isSpare: (part: Part) => boolean): DescribedEntries => {
      const [exact, wide] = [
        words.of(parts),
        words.of([...cells.parts].filter((part) => named.has(part) || isSpare(part))),
      ];
      return lengthOf(wide.selection) < lengthOf(exact.selection) ? wide : exact;
    };
    const [selected, said] = [briefest(isEmpty), briefest(outcome.possible === 0 ? isEmpty : hasItAnyway)];
    return { ...selected, words: said.words };
  }

  private yieldWords({ pieces }: Right): string[] {
    const rows = new Set(pieces.flatMap(({ yieldsLess = [] }) => yieldsLess));
    return rows.size > 0 ? [`unless also ${listed([...rows], 'or')}`] : [];
  }

  private whoHas({ pieces, audiences }: Right): {
    identities?: Names;
    except?: Names;
    short: readonly string[];
  } {
    const [{ row }] = pieces;
    const key = audiences.map((each) => valueAt(this.audienceIds, each, () => this.audienceIds.size)).join();
    const namesOf = (side: 'has' | 'lacks'): Names =>
      valueAt(this.lists, `${side} ${key}`, () =>
        this.namesOf(
          side === 'has'
            ? audiences.flatMap(({ list }) => list())
            : identitiesIn(audiences.flatMap(({ others }) => others)),
        ),
      );
    if (row.isMixed) return { identities: namesOf('has'), short: [] };
    if (audiences.every(({ others }) => others.length === 0)) return { short: [] };
    const except = namesOf('lacks');
    const short = this.namesOf(identitiesIn(pieces.flatMap((piece) => piece.short))).dns;
    const atLeast = Math.max(...audiences.map(({ count }) => count));
    const isBrief =
      except.dns.length <= atLeast || (short.length === 0 && except.dns.length <= FEW_EXCEPTIONS);
    return isBrief ? { except, short } : { identities: namesOf('has'), short: [] };
  }

  private namesOf(identities: readonly number[]): Names {
    const sorted = Uint32Array.from(new Set(identities)).sort();
    return valueAt(this.names, sorted.join(), () => ({
      id: this.names.size,
      dns: Array.from(sorted, (identity) => this.population.nameOf(identity)),
    }));
  }

  private entryCountOf({ parts, pieces }: Right): number {
    if (!pieces[0].relations?.length) return parts.reduce((count, { entries }) => count + entries.size, 0);
    const patches = [...new Set(pieces.flatMap((piece) => piece.patches))];
    return valueAt(this.counts, patches.map(({ id }) => id).join(), () => {
      const union = new EntryUnion();
      for (const { tiles } of patches) for (const tile of tiles) union.add(tile);
      return union.toSet().size;
    });
  }
}
