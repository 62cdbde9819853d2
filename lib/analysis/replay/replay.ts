// Runs traffic against two configurations, and reports what differs.
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Sample, Traffic } from '@/lib/traffic/digest-schema';
import { type BeforeAndAfter, SIDES } from '../impact/comparison';
import { labelOf } from '../impact/unjudged';
import { ShapeFindings, scaleOf } from './findings';
import { Replayer } from './replayer';
import { Sides } from './sides';
import { GOOD_FIT, type Replay, type ReplayEffect, type ReplayFinding, type ReplayedClient } from './types';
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
const MAX_NAMED_CLIENTS = 3;
const SAMPLES_PER_STEP = 50;

export interface ReplayOptions {
  readonly onVerdict?: (sample: Sample, verdict: Verdict) => void;
  /** Does not look for the deciding lines. */
  readonly skipsLines?: boolean;
}

interface Totals {
  compared: number;
  reproduced: number;
  notSampled: number;
  withoutSample: number;
  readonly inferred: Record<NonNullable<Verdict['inferred']>, Set<string>>;
}

function byEffect(a: ReplayFinding, b: ReplayFinding): number {
  return EFFECTS.indexOf(a.effect) - EFFECTS.indexOf(b.effect) || b.requests - a.requests;
}

function requestsWith(
  clients: readonly ReplayedClient[],
  isMeant: (effect: ReplayEffect) => boolean,
): string {
  const findings = clients.flatMap((client) => client.findings).filter(({ effect }) => isMeant(effect));
  const count = findings.reduce((sum, { requests }) => sum + requests, 0);
  return count === 0
    ? ''
    : `${findings.some(({ isEstimate }) => isEstimate) ? 'about ' : ''}${countOf(count, 'logged request')}`;
}

function namesOf(names: readonly string[]): string {
  const more = names.length - MAX_NAMED_CLIENTS;
  return listed(more > 1 ? [...names.slice(0, MAX_NAMED_CLIENTS), `${more} more`] : names);
}

function summaryOf(
  clients: readonly ReplayedClient[],
  { requests }: Traffic,
  { withoutSample }: Totals,
): string {
  const broken = clients.filter(({ isBroken }) => isBroken).map(({ name }) => name);
  const open = requestsWith(clients, (effect) => effect === 'undetermined');
  const changed = requestsWith(clients, (effect) => effect !== 'undetermined');
  const doubt = open && ` For ${open}, the answer cannot be told.`;
  if (broken.length > 0)
    return `This breaks ${countOf(broken.length, 'logged client')}: ${namesOf(broken)}.${doubt}`;
  if (changed)
    return `No logged client ${open ? 'is known to lose' : 'loses'} anything, but ${changed} would be answered otherwise.${doubt}`;
  if (open || withoutSample > 0) return `No logged request is known to change.${doubt}`;
  return `No answer changes for the ${countOf(requests, 'logged request')}.`;
}

function fitInWords({ compared, reproduced }: Totals): string {
  if (compared === 0)
    return 'No logged result could be compared with what the configuration before the change answers.';
  const share = reproduced / compared;
  const percent = reproduced === compared ? 'all' : `${Math.floor(share * 1000) / 10}% of`;
  const warning =
    share < GOOD_FIT
      ? ' The server had other rules or entries when it logged the rest, so replay may miss what happens to those.'
      : '';
  return `On this dataset, the configuration before the change reproduces ${percent} ${countOf(compared, 'logged result')} that can be compared.${warning}`;
}

function notesOf(
  sides: Sides,
  traffic: Traffic,
  totals: Totals,
  clients: readonly ReplayedClient[],
): string[] {
  const { inferred, notSampled, withoutSample } = totals;
  const exceptions = [
    inferred.paging.size > 0 && `paging for ${namesOf([...inferred.paging])}`,
    inferred['size-limit'].size > 0 && `a size limit for ${namesOf([...inferred['size-limit']])}`,
  ].filter((each) => each !== false);
  const unreplayed = [...new Set(sides.unreplayed.map(labelOf))];
  const mayLockOut =
    clients.some(({ findings }) => findings[0]?.effect === 'cannot-log-in') &&
    sides.simulators.after.server.config.statements.some(({ overlay }) => overlay?.name === 'ppolicy');
  const leftOut = traffic.leftOut + withoutSample;
  return [
    fitInWords(totals),
    `A stats log shows neither paging nor a client's own size limit. None is assumed${exceptions.length > 0 ? `, except where the logged results show it: ${listed(exceptions)}` : ''}.`,
    notSampled > 0 &&
      `The traffic keeps a sample of each kind's values, so ${countOf(notSampled, 'request is', 'requests are')} judged by others of their kind. The replay command runs every one.`,
    leftOut > 0 &&
      `${countOf(leftOut, 'request was', 'requests were')} not replayed, being past the limits of the traffic.`,
    mayLockOut &&
      'Under a password policy, failing logins can lock an account, and so stop it on its other hosts too. Replay takes each request alone.',
    unreplayed.length > 0 &&
      `The log shows no controls, handshakes or waiting times, so replay cannot tell all that the change to ${listed(unreplayed)} does.`,
  ].filter((note) => note !== false);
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
  const totals: Totals = { compared: 0, reproduced: 0, notSampled: 0, withoutSample: 0, inferred };
  const sampleCount = traffic.clients
    .flatMap(({ shapes }) => shapes)
    .reduce((sum, { samples }) => sum + samples.length, 0);
  const clients: ReplayedClient[] = [];
  let [done, blamed] = [0, 0];
  for (const { id, name, dn, shapes } of traffic.clients) {
    const findings: ReplayFinding[] = [];
    for (const shape of shapes) {
      const gathered = new ShapeFindings(shape);
      if (shape.samples.length === 0) totals.withoutSample += shape.count;
      else totals.notSampled += shape.count - Math.round(shape.count / scaleOf(shape));
      for (const [sample, verdict] of replayer.verdictsOn(shape)) {
        gathered.add(sample, verdict);
        onVerdict?.(sample, verdict);
        if (verdict.fits !== undefined) totals.compared += sample.count;
        if (verdict.fits) totals.reproduced += sample.count;
        if (verdict.inferred) inferred[verdict.inferred].add(name);
        if (++done % SAMPLES_PER_STEP === 0) yield done / sampleCount;
      }
      const own = gathered.finish(
        !skipsLines && blamed < MAX_SHAPES_BLAMED ? after.server.config : undefined,
      );
      if (own.some(({ line }) => line)) blamed++;
      findings.push(...own);
    }
    const isBroken = findings.some(({ effect }) => BREAKING.has(effect));
    if (findings.length > 0) clients.push({ id, name, dn, isBroken, findings: findings.sort(byEffect) });
  }
  clients.sort(({ findings: [a] }, { findings: [b] }) => (a && b ? byEffect(a, b) : 0));
  return {
    summary: summaryOf(clients, traffic, totals),
    clients,
    fit: { compared: totals.compared, reproduced: totals.reproduced },
    notes: notesOf(replayer.sides, traffic, totals, clients),
  };
}
