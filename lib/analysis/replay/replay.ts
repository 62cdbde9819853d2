// Runs traffic against two configurations, and reports what differs.
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import type { Simulator } from '@/lib/simulator/simulator';
import { sampledCount } from '@/lib/traffic/describe';
import type { RequestShape, Sample, Traffic } from '@/lib/traffic/digest-schema';
import { type BeforeAndAfter, SIDES } from '../impact/comparison';
import { ShapeFindings } from './findings';
import { Replayer } from './replayer';
import { Sides } from './sides';
import { type Totals, notesOf, summaryOf } from './summary';
import { fitsBadly, type Replay, type ReplayEffect, type ReplayFinding, type ReplayedClient } from './types';
import type { Verdict } from './verdict';

/** The worst first. */
const EFFECTS: readonly ReplayEffect[] = [
  'cannot-log-in',
  'finds-nothing',
  'refused',
  'fewer-entries',
  'fewer-values',
  'undetermined',
  'other-result',
  'more',
];
const BREAKING = new Set(EFFECTS.slice(0, EFFECTS.indexOf('undetermined')));
const MAX_SHAPES_BLAMED = 300;
const SAMPLES_PER_STEP = 50;

export interface ReplayOptions {
  readonly onVerdict?: (sample: Sample, verdict: Verdict, shape: RequestShape) => void;
  /** Does not look for the deciding lines. */
  readonly skipsLines?: boolean;
}

function byEffect(a: ReplayFinding, b: ReplayFinding): number {
  return EFFECTS.indexOf(a.effect) - EFFECTS.indexOf(b.effect) || b.requests - a.requests;
}

function whyNoReplay(simulators: BeforeAndAfter<Simulator>, { isMasked }: Traffic): string | undefined {
  if (isMasked) return 'its values are hidden from viewers';
  const faulty = SIDES.find((side) => whySlapdRefuses(simulators[side].server.config));
  if (faulty) return `the ${faulty === 'before' ? 'old' : 'new'} side has errors`;
  return simulators.after.server.dataset.size === 0 ? 'there is no dataset to run it on' : undefined;
}

export function notReplayed(why: string): Replay {
  return {
    summary: `The traffic was not replayed: ${why}.`,
    clients: [],
    fit: { compared: 0, reproduced: 0 },
    notes: [],
  };
}

/** What going from one configuration to another does to each logged request, over the dataset that both hold. */
export function* replayTraffic(
  { before, after }: BeforeAndAfter<Simulator>,
  traffic: Traffic,
  { onVerdict, skipsLines }: ReplayOptions = {},
): Generator<number, Replay> {
  const simulators = { before, after: after.succeeding(before) };
  const why = whyNoReplay(simulators, traffic);
  if (why) return notReplayed(why);
  const replayer = new Replayer(new Sides(simulators));
  const inferred = { paging: new Set<string>(), 'size-limit': new Set<string>() };
  const totals: Totals = {
    compared: 0,
    reproduced: 0,
    notSampled: 0,
    withoutSample: traffic.leftOut,
    misfits: [],
    inferred,
  };
  const sampleCount = traffic.clients
    .flatMap(({ shapes }) => shapes)
    .reduce((sum, { samples }) => sum + samples.length, 0);
  const clients: ReplayedClient[] = [];
  let [done, blamed] = [0, 0];
  for (const { id, name, dn, shapes } of traffic.clients) {
    const findings: ReplayFinding[] = [];
    const fit = { compared: 0, reproduced: 0 };
    for (const shape of shapes) {
      const gathered = new ShapeFindings(shape);
      if (shape.samples.length === 0) totals.withoutSample += shape.count;
      else totals.notSampled += shape.count - sampledCount(shape);
      for (const [sample, verdict] of replayer.verdictsOn(shape)) {
        gathered.add(sample, verdict);
        onVerdict?.(sample, verdict, shape);
        if (verdict.fits !== undefined) fit.compared += sample.count;
        if (verdict.fits) fit.reproduced += sample.count;
        if (verdict.inferred) inferred[verdict.inferred].add(name);
        if (++done % SAMPLES_PER_STEP === 0) yield done / sampleCount;
      }
      const own = gathered.finish(
        !skipsLines && blamed < MAX_SHAPES_BLAMED ? after.server.config : undefined,
      );
      if (own.some(({ line }) => line)) blamed++;
      findings.push(...own);
    }
    totals.compared += fit.compared;
    totals.reproduced += fit.reproduced;
    if (fitsBadly(fit)) totals.misfits.push(name);
    const isBroken = findings.some(({ effect }) => BREAKING.has(effect));
    if (findings.length > 0) clients.push({ id, name, dn, isBroken, findings: findings.sort(byEffect) });
  }
  clients.sort(({ findings: [a] }, { findings: [b] }) => (a && b ? byEffect(a, b) : 0));
  return {
    summary: summaryOf(replayer.sides, traffic, totals, clients),
    clients,
    fit: { compared: totals.compared, reproduced: totals.reproduced },
    notes: notesOf(replayer.sides, totals, clients),
  };
}
