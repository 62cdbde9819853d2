import { valueAt } from '@/lib/base/memo';
import { finish } from '@/lib/base/steps';
import { parseQuestion, timeOf } from '@/lib/simulator/questions';
import type { Simulator } from '@/lib/simulator/simulator';
import { assumptionAboutExporter } from '@/lib/simulator/stored/hidden-values';
import { placeOf } from '@/lib/simulator/trace';
import { requireValidConfig } from '../scenario';
import { afterChanges, type Story } from '../story';
import { accountsOf, rootDns } from './identities';
import { Logins, type Verdict } from './logins';
import type { Access, IdentitySelection, VerdictGroup, WhoCan } from './rights/types';
import { whoHasAccess } from './rights/who-has-access';

export type { VerdictGroup, WhoCan };

/** Without `access`, the question is who can log in. */
export type WhoCanInput = IdentitySelection & Story & { readonly access?: Access };

const ORDER: readonly Verdict[] = ['allowed', 'undetermined', 'denied'];

/** Those with the whole right come before those with a part of it. */
function allowedFirst({ groups, ...answer }: WhoCan): WhoCan {
  const rank = ({ verdict, conditions }: VerdictGroup): number =>
    2 * ORDER.indexOf(verdict) + (conditions ? 1 : 0);
  return { ...answer, groups: groups.toSorted((a, b) => rank(a) - rank(b)) };
}

function problemsFirst(groups: Map<string, VerdictGroup>): VerdictGroup[] {
  const rank = ({ verdict, state }: VerdictGroup): number => 2 * ORDER.indexOf(verdict) + (state ? 1 : 0);
  return [...groups.values()].sort((a, b) => rank(b) - rank(a));
}

/** A simple bind with the right password, for each rootdn and each account. */
function whoCanLogIn(simulator: Simulator, { connection, everyEntry, at }: IdentitySelection): WhoCan {
  const { server } = simulator;
  const entries = everyEntry ? server.dataset.entries : accountsOf(server);
  const roots = rootDns(server).filter((dn) => !entries.some(({ normalDn }) => normalDn === dn));
  const logins = new Logins(simulator, connection, timeOf(parseQuestion({ kind: 'bind', entry: '', at })));
  const groups = new Map<string, VerdictGroup>();
  for (const identity of [...roots.map((dn) => ({ dn, normalDn: dn })), ...entries]) {
    const { span, ...login } = logins.of(identity);
    valueAt(groups, login.reason.replaceAll(identity.dn, ''), (): VerdictGroup => ({
      ...login,
      place: span && placeOf(server.config, span),
      dns: [],
    })).dns.push(identity.dn);
  }
  return { action: 'log in', groups: problemsFirst(groups), notes: [...logins.assumptions] };
}

export function* whoCanInSteps(
  original: Simulator,
  { access, kept, ...selection }: WhoCanInput,
): Generator<number, WhoCan> {
  requireValidConfig(original);
  const simulator = afterChanges(original, { kept });
  const answer = access
    ? allowedFirst(yield* whoHasAccess(simulator, { ...selection, ...access }))
    : whoCanLogIn(simulator, selection);
  const notes = [...answer.notes, assumptionAboutExporter(simulator.server) ?? []].flat();
  return { ...answer, notes, isPartial: simulator.server.dataset.isPartial };
}

export function whoCan(simulator: Simulator, input: WhoCanInput): WhoCan {
  return finish(whoCanInSteps(simulator, input));
}
