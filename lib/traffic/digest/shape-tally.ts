// Counts the requests of one kind, and keeps a bounded sample of their values.
import { detached } from '@/lib/base/detached';
import type { LoggedConnection, RequestShape, Sample, ShapeFacts, TrafficRequest } from '../digest-schema';
import type { KnownConnection } from './known-connections';
import type { DigestLimits } from '../limits';
import type { ShapeMatcher } from './shape-matcher';

/** A full shape still takes this many values for each other connection or result, which rules may treat apart. */
const SAMPLES_PER_CASE = 2;
const MAX_CASES = 100;
/** The share of the samples that is kept for kinds and cases that first show late in the log. */
const RESERVE = 0.2;

/** What all shapes of a digest may still keep. */
export class SampleBudget {
  private samples = 0;
  private characters = 0;

  constructor(readonly limits: DigestLimits) {}

  take(characters: number, mayUseReserve: boolean): boolean {
    const share = mayUseReserve ? 1 : 1 - RESERVE;
    const { samples, sampleCharacters } = this.limits;
    if (this.samples >= samples * share || this.characters + characters > sampleCharacters * share)
      return false;
    this.samples++;
    this.characters += characters;
    return true;
  }
}

const copy = (text: string | undefined): string | undefined => text && detached(text);

function sampleOf(request: TrafficRequest, connection: LoggedConnection): Sample {
  const { result, entries, lacks, pageSize } = request;
  return {
    count: 0,
    as: copy(request.as),
    realDn: copy(request.realDn),
    connection,
    dn: detached(request.dn),
    filter: copy(request.filter),
    result,
    entries,
    afterPageOf: undefined,
    lacks,
    pageSize,
    value: copy(request.value),
    change: copy(request.change),
  };
}

function sampleKey(request: TrafficRequest, connection: number): string {
  const { as, realDn, dn, filter, result, entries, lacks, pageSize, value, change } = request;
  const key = `${connection} ${result} ${entries} ${as}\n${dn}\n${filter}`;
  const isPlain = (realDn ?? lacks ?? pageSize ?? value ?? change) === undefined;
  return isPlain ? key : `${key}\n${JSON.stringify([realDn, lacks, pageSize, value, change])}`;
}

function mainValueOf({ dn, filter }: Pick<TrafficRequest, 'dn' | 'filter'>): string {
  return filter ?? dn;
}

export class ShapeTally {
  count = 0;
  matcher: ShapeMatcher | undefined = undefined;
  private entries = 0;
  private timed = 0;
  private seconds = 0;
  private slowest = 0;
  private readonly results = new Map<number, number>();
  /** The first values stay, so that each one's count is exact. */
  private readonly samples = new Map<string, Sample>();
  /** Most requests of a long log have no sample, which this tells without making their key. */
  private readonly values = new Set<string>();
  private readonly cases = new Map<number, number>();

  constructor(
    readonly facts: ShapeFacts,
    readonly testsSecret: boolean,
  ) {}

  /** Returns the sample that the request counts for, unless there is no room for it. */
  add(request: TrafficRequest, known: KnownConnection, budget: SampleBudget): Sample | undefined {
    const { result, entries = 0, seconds, afterPageOf } = request;
    this.count++;
    this.entries += entries;
    if (result !== undefined) this.results.set(result, (this.results.get(result) ?? 0) + 1);
    if (seconds !== undefined) {
      this.timed++;
      this.seconds += seconds;
      this.slowest = Math.max(this.slowest, seconds);
    }
    const mayBeKept = this.values.has(mainValueOf(request));
    const sample =
      (mayBeKept && this.samples.get(sampleKey(request, known.number))) || this.admit(request, known, budget);
    if (!sample) return undefined;
    sample.count++;
    sample.afterPageOf ??= afterPageOf;
    return sample;
  }

  /** The two are of different identities, so they share no sample. */
  absorb(other: ShapeTally): void {
    this.count += other.count;
    this.entries += other.entries;
    this.timed += other.timed;
    this.seconds += other.seconds;
    this.slowest = Math.max(this.slowest, other.slowest);
    for (const [code, count] of other.results) this.results.set(code, (this.results.get(code) ?? 0) + count);
    for (const [key, sample] of other.samples) this.samples.set(key, sample);
  }

  finish(): RequestShape {
    const { count, entries, timed, slowest } = this;
    return {
      ...this.facts,
      count,
      results: [...this.results].map(([code, times]) => ({ code, count: times })).sort(byCount),
      entries,
      timed,
      seconds: Number(this.seconds.toFixed(6)),
      slowest,
      samples: [...this.samples.values()].sort(byCount),
    };
  }

  private admit(
    request: TrafficRequest,
    { number, connection }: KnownConnection,
    budget: SampleBudget,
  ): Sample | undefined {
    const ownCase = (number * 256 + ((request.result ?? -1) & 0xff)) * 2 + (request.entries ? 1 : 0);
    const inCase = this.cases.get(ownCase) ?? 0;
    const isRare = inCase < SAMPLES_PER_CASE && (inCase > 0 || this.cases.size < MAX_CASES);
    if (!isRare && this.samples.size >= budget.limits.samplesPerShape) return undefined;
    const key = sampleKey(request, number);
    if (!budget.take(key.length, isRare)) return undefined;
    if (isRare) this.cases.set(ownCase, inCase + 1);
    const sample = sampleOf(request, connection);
    this.samples.set(detached(key), sample);
    this.values.add(mainValueOf(sample));
    return sample;
  }
}

export function byCount(a: { readonly count: number }, b: { readonly count: number }): number {
  return b.count - a.count;
}
