// A replay in sentences: what it found, and how far that can be trusted.
import { countOf } from '@/lib/base/plural';
import { listed, listedBriefly } from '@/lib/base/sentence';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { labelOf } from '../impact/unjudged';
import type { Sides } from './sides';
import type { ReplayEffect, ReplayedClient } from './types';
import type { Verdict } from './verdict';

const MAX_NAMED_CLIENTS = 3;

export interface Totals {
  compared: number;
  reproduced: number;
  /** Requests that are judged by others of their kind. */
  notSampled: number;
  /** Requests that are not judged at all. */
  withoutSample: number;
  /** The clients whose logged results are reproduced badly. */
  readonly misfits: string[];
  readonly inferred: Record<NonNullable<Verdict['inferred']>, Set<string>>;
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
  return listedBriefly(names, MAX_NAMED_CLIENTS);
}

export function summaryOf(
  sides: Sides,
  { requests }: Traffic,
  totals: Totals,
  clients: readonly ReplayedClient[],
): string {
  const { notSampled, withoutSample, misfits } = totals;
  const broken = clients.filter(({ isBroken }) => isBroken).map(({ name }) => name);
  const open = requestsWith(clients, (effect) => effect === 'undetermined');
  const changed = requestsWith(clients, (effect) => effect !== 'undetermined');
  const doubt = open && ` For ${open}, the answer cannot be told.`;
  if (broken.length > 0)
    return `This breaks ${countOf(broken.length, 'logged client')}: ${namesOf(broken)}.${doubt}`;
  const all = `the ${countOf(requests, 'logged request')}`;
  if (sides.isSame) return `No answer changes for ${all}.`;
  const misfit =
    misfits.length > 0 ? ` The dataset fits ${namesOf(misfits)} badly, so a loss there may not show.` : '';
  const isSure = !open && !misfit && withoutSample === 0;
  if (changed)
    return `No logged client ${isSure ? 'loses' : 'is known to lose'} anything, but ${changed} would be answered otherwise.${doubt}${misfit}`;
  if (!isSure) return `No logged request is known to change.${doubt}${misfit}`;
  return `No answer changes for ${notSampled > 0 ? 'a sample of ' : ''}${all}.`;
}

function fitInWords({ compared, reproduced, misfits }: Totals): string {
  if (compared === 0)
    return 'No logged result could be compared with what the configuration before the change answers.';
  const share = reproduced / compared;
  const percent = reproduced === compared ? 'all' : `${Math.floor(share * 1000) / 10}% of`;
  const warning =
    misfits.length > 0
      ? ` For ${namesOf(misfits)}, it answers otherwise than the server did: the rules or the entries are not those that the server had.`
      : '';
  return `On this dataset, the configuration before the change reproduces ${percent} ${countOf(compared, 'logged result')} that can be compared.${warning}`;
}

export function notesOf(sides: Sides, totals: Totals, clients: readonly ReplayedClient[]): string[] {
  const { inferred, notSampled, withoutSample } = totals;
  const exceptions = [
    inferred.paging.size > 0 && `paging for ${namesOf([...inferred.paging])}`,
    inferred['size-limit'].size > 0 && `a size limit for ${namesOf([...inferred['size-limit']])}`,
  ].filter((each) => each !== false);
  const unreplayed = [...new Set(sides.unreplayed.map(labelOf))];
  const hasOverlay = (name: string): boolean =>
    sides.simulators.after.server.config.statements.some(({ overlay }) => overlay?.name === name);
  const mayUseControls = sides.has('access') && hasOverlay('deref');
  const mayLockOut =
    clients.some(({ findings }) => findings[0]?.effect === 'cannot-log-in') && hasOverlay('ppolicy');
  return [
    fitInWords(totals),
    `A stats log shows neither paging nor a client's own size limit. None is assumed${exceptions.length > 0 ? `, except where the logged results show it: ${listed(exceptions)}` : ''}.`,
    notSampled > 0 &&
      `The traffic keeps a sample of each kind's values, so ${countOf(notSampled, 'request is', 'requests are')} judged by others of their kind. The replay command runs every one.`,
    withoutSample > 0 &&
      `${countOf(withoutSample, 'request was', 'requests were')} not replayed, being past the limits of the traffic.`,
    mayLockOut &&
      'Under a password policy, failing logins can lock an account, and so stop it on its other hosts too. Replay takes each request alone.',
    mayUseControls &&
      'The log shows no controls, so replay misses what a client reads through the deref overlay.',
    unreplayed.length > 0 &&
      `The log shows no controls, handshakes or waiting times, so replay cannot tell all that the change to ${listed(unreplayed)} does.`,
  ].filter((note) => note !== false);
}
