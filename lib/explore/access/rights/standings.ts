// Sorts identities by all that they have of one level, across the entries that are asked about.
import type { KnownCondition } from '@/lib/analysis/partition/known-conditions';
import { sizeOf } from '@/lib/analysis/partition/tile';
import type { Result } from '@/lib/analysis/review/grants/survey/decider';
import type { Part, Patch } from '@/lib/analysis/review/grants/survey/patch';
import { type Layer, type SurveyOptions, survey } from '@/lib/analysis/review/grants/survey/survey';
import { relationsOf } from '@/lib/analysis/review/grants/table/pieces';
import { describeRelations } from '@/lib/analysis/review/grants/words/relation-words';
import { valueAt } from '@/lib/base/memo';
import type { Level } from '@/lib/config/grammars/access/privileges';
import { whyEntryIsHidden } from '@/lib/simulator/access/answer';
import { barrierTo } from '@/lib/simulator/operations/admission';
import { type Manner, mannersOf } from './manners';

/** What the pairs of a patch have. Patches that have the same for the same reason share one. */
interface Summary {
  readonly manners: readonly Manner[];
  /** Where there is no manner, the result that tells best why. */
  readonly denial?: { readonly layer: Layer; readonly result: Result };
}

/** How some identities differ from most in one part: on all its entries, or on those that they are related to. */
interface Difference {
  readonly part: Part;
  readonly summary: Summary;
  readonly relations?: readonly KnownCondition[];
  /** What they have on the part's other entries. */
  readonly otherwise?: Summary;
}

/** One manner, on some entries. */
export interface Holding {
  readonly manner: Manner;
  readonly parts: Part[];
  /** It holds only on the entries that the identity has these relations to. */
  readonly relations?: readonly KnownCondition[];
  /** It does not hold on the entries that the identity has one of these to. */
  readonly unless: (readonly KnownCondition[])[];
}

/** Identities that have the same everywhere. It differs from its parent by one more difference. */
export class Standing {
  private readonly children = new Map<Difference, Standing>();

  constructor(
    private readonly parent?: Standing,
    private readonly difference?: Difference,
  ) {}

  get differences(): Difference[] {
    const all = this.difference ? [this.difference] : [];
    for (let each = this.parent; each?.difference; each = each.parent) all.push(each.difference);
    return all.reverse();
  }

  with(difference: Difference): Standing {
    return valueAt(this.children, difference, () => new Standing(this, difference));
  }
}

const NONE: Summary = { manners: [] };

export class Standings {
  readonly parts: Part[] = [];
  private readonly usual = new Map<Part, Summary>();
  private readonly summaries = new Map<Patch, Summary>();
  private readonly ordinary = new Standing();
  private readonly byIdentity = new Map<number, Standing>();

  private constructor(
    private readonly options: SurveyOptions,
    private readonly level: Level,
  ) {}

  static *of(options: SurveyOptions, level: Level): Generator<number, Standings> {
    const standings = new Standings(options, level);
    const layers = new Map<Part, Layer[]>();
    yield* survey(options, (layer) => valueAt(layers, layer.part, () => []).push(layer));
    for (const [part, own] of layers) standings.add(part, own);
    return standings;
  }

  of(identity: number): Standing {
    return this.byIdentity.get(identity) ?? this.ordinary;
  }

  holdingsOf({ differences }: Standing): Holding[] {
    const plain = new Map(this.usual);
    for (const { part, summary, relations } of differences) if (!relations) plain.set(part, summary);
    const holdings = new Map<string, Holding>();
    const hold = (manner: Manner, part: Part, relations?: readonly KnownCondition[]): void => {
      const key = `${manner.key} ${relations && describeRelations(relations)}`;
      const { parts } = valueAt(holdings, key, () => ({ manner, parts: [], relations, unless: [] }));
      if (!parts.includes(part)) parts.push(part);
    };
    for (const [part, { manners }] of plain) for (const manner of manners) hold(manner, part);
    for (const { part, summary, relations, otherwise = NONE } of differences) {
      if (!relations) continue;
      const lacks = ({ manners }: Summary, manner: Manner): boolean =>
        !manners.some((each) => covers(each, manner));
      for (const manner of summary.manners) if (lacks(otherwise, manner)) hold(manner, part, relations);
      for (const manner of otherwise.manners)
        if (lacks(summary, manner)) holdings.get(`${manner.key} undefined`)?.unless.push(relations);
    }
    return [...holdings.values()];
  }

  /** The patch in which an identity has a holding, and the holding's manner as it is there. */
  evidenceOf(identity: number, { manner, parts }: Holding): { patch: Patch; manner: Manner } | undefined {
    for (const patch of this.patchesOf(identity, parts)) {
      const own = this.summaries.get(patch)?.manners.find(({ key }) => key === manner.key);
      if (own) return { patch, manner: own };
    }
    return undefined;
  }

  /** For an identity without holdings. A refusal before the rules tells more than a rule that denies. */
  denialOf(identity: number): { patch: Patch; layer: Layer; result: Result } | undefined {
    const denials = [...this.patchesOf(identity, this.parts)].flatMap((patch) => {
      const denial = this.summaries.get(patch)?.denial;
      return denial ? { patch, ...denial } : [];
    });
    return denials.find(({ result }) => isBarred(result, this.level)) ?? denials[0];
  }

  private *patchesOf(identity: number, parts: readonly Part[]): Generator<Patch> {
    for (const { region, patches } of parts) {
      const own = region.classes.of(identity);
      for (const patch of patches) if (patch.identityClass === own && patch.has(identity)) yield patch;
    }
  }

  private add(part: Part, layers: readonly Layer[]): void {
    this.parts.push(part);
    const known = new Map<string, Summary>();
    part.patches.forEach((patch, at) => {
      const [key, summary] = this.summarize(layers, at);
      this.summaries.set(
        patch,
        valueAt(known, key, () => summary),
      );
    });
    const summaryOf = (patch: Patch | undefined): Summary => (patch && this.summaries.get(patch)) ?? NONE;
    const isPlain = ({ relations }: Patch): boolean => relations.size === 0 || part.entries.size === 1;
    const sizeOfPatch = (patch: Patch): number =>
      patch.relations.size === 0 ? sizeOf(patch.identityClass) : patch.identities.size;
    const plain = part.patches.filter(isPlain);
    const usual = summaryOf(
      plain.reduce<Patch | undefined>((a, b) => (a && sizeOfPatch(a) >= sizeOfPatch(b) ? a : b), undefined),
    );
    this.usual.set(part, usual);
    const differences = new Map<Summary, Difference>();
    const differ = (identity: number, summary: Summary): void => {
      if (summary !== usual)
        this.move(
          identity,
          valueAt(differences, summary, () => ({ part, summary })),
        );
    };
    for (const patch of plain)
      if (summaryOf(patch) !== usual)
        for (const identity of patch.identities) differ(identity, summaryOf(patch));

    const byClass = new Map(plain.map((patch) => [patch.identityClass, patch]));
    for (const [at, patch] of part.patches.entries()) {
      if (isPlain(patch)) continue;
      const [summary, beside] = [summaryOf(patch), byClass.get(patch.identityClass)];
      const deciding = [
        ...new Set(layers.flatMap(({ results }) => (results[at] ? relationsOf(results[at]) : []))),
      ];
      const relations = deciding.length > 0 ? deciding : [...patch.relations.keys()];
      const byOtherwise = new Map<Summary, Difference>();
      for (const identity of patch.identities) {
        // Somebody who is related to every entry of the part has nothing else there.
        const otherwise = beside?.has(identity) ? summaryOf(beside) : NONE;
        if (otherwise === NONE) differ(identity, NONE);
        if (otherwise !== summary && summary.manners.length + otherwise.manners.length > 0)
          this.move(
            identity,
            valueAt(byOtherwise, otherwise, () => ({ part, summary, relations, otherwise })),
          );
      }
    }
  }

  private move(identity: number, difference: Difference): void {
    this.byIdentity.set(identity, this.of(identity).with(difference));
  }

  private summarize(layers: readonly Layer[], at: number): [key: string, summary: Summary] {
    const { level, options } = this;
    const { server } = options.known.population;
    const why = ({ decision: { span, decidedBy }, outcome }: Result): string =>
      `${span.file} ${span.start} ${decidedBy} ${outcome.id}`;
    const manners = mannersOf(layers, at, level);
    if (manners.length > 0) {
      const keys = manners.map(
        ({ key, result }) => `${key} ${why(result)} ${!whyEntryIsHidden(server, result.request, level)}`,
      );
      return [keys.join('\n'), { manners }];
    }
    const cells = layers.flatMap((layer) => (layer.results[at] ? { layer, result: layer.results[at] } : []));
    const denial = cells.find(({ result }) => isBarred(result, level)) ?? cells[0];
    // Over many entries, the many reasons for having nothing would only split the groups.
    const key =
      denial &&
      (isBarred(denial.result, level) ? 'barred' : options.entries.length === 1 && why(denial.result));
    return [key || '', { manners, denial }];
  }
}

/** Whether slapd refuses before the rules what they would not deny. */
export function isBarred({ decision, barriers }: Result, level: Level): boolean {
  return decision.allows(level) !== false && !!barrierTo(level, barriers);
}

function covers(wide: Manner, narrow: Manner): boolean {
  return (
    (wide.level === narrow.level || wide.level === 'write') &&
    (wide.isSure || !narrow.isSure) &&
    narrow.connections.every((each) => wide.connections.includes(each)) &&
    narrow.values.every((each) => wide.values.includes(each))
  );
}
