// Changes in which operations slapd takes at all: `readonly`, `require`, `security`, replicas and the like.
import { valueAt } from '@/lib/base/memo';
import { capitalized, listed } from '@/lib/base/sentence';
import { lastSetting } from '@/lib/config/model/settings';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { findAttribute } from '@/lib/ldap/entry';
import { requesterOf } from '@/lib/simulator/access/request';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { type OperationKind, refusalOf } from '@/lib/simulator/operations/admission';
import type { OperationEnded } from '@/lib/simulator/operations/operation';
import { resultName } from '@/lib/simulator/operations/result-codes';
import { Unknown } from '@/lib/simulator/truth';
import { ANONYMOUS } from '../../partition/population';
import { type BeforeAndAfter, type Comparison, SIDES, onBothSides } from '../comparison';
import type { ConnectionCases } from '../connections';
import type { ImpactFinding } from '../types';
import { describeCases } from './connection-words';
import { findingFrom } from './finding';
import type { GroupNamer } from './group-namer';
import { sampleOperation } from './sample-operation';

const KINDS: readonly OperationKind[] = ['search', 'compare', 'add', 'modify', 'rename', 'delete'];
const SOMEBODY = 'cn=somebody' as NormalDn;

/** Clients that slapd admits or refuses alike. */
interface Client {
  readonly label: string;
  readonly dn: NormalDn;
  readonly bind: SimulatedConnection['bind'];
}

const ANONYMOUS_CLIENTS: readonly Client[] = [
  { label: 'clients that bind anonymously', dn: ROOT_DN, bind: 'simple' },
  { label: 'clients that send no bind', dn: ROOT_DN, bind: 'none' },
];
const SIGNED_IN_CLIENTS: readonly Client[] = [
  { label: 'clients that made a simple bind', dn: SOMEBODY, bind: 'simple' },
  { label: 'clients that made a SASL bind', dn: SOMEBODY, bind: 'sasl' },
];

interface Change {
  readonly refusals: BeforeAndAfter<OperationEnded | undefined>;
  readonly cases: number[];
  readonly kinds: OperationKind[];
  readonly clients: Client[];
  readonly bases: NormalDn[];
}

function outcomeOf(refusal: OperationEnded | undefined): string {
  if (!refusal) return 'taken';
  return refusal.result instanceof Unknown ? 'undetermined' : resultName(refusal.result);
}

/** A replica's updatedn is the one identity that may fare differently from the others. */
function clientsAt({ simulators }: Comparison, base: NormalDn): Client[] {
  const replicators = SIDES.flatMap(
    (side) => lastSetting(simulators[side].server.accessDatabaseOf(base).section, 'updatedn')?.value ?? [],
  );
  const own = [...new Set(replicators)].map((dn): Client => ({ label: dn, dn, bind: 'simple' }));
  return [...ANONYMOUS_CLIENTS, ...SIGNED_IN_CLIENTS, ...own];
}

function changesOf(
  { simulators }: Comparison,
  { cases }: ConnectionCases,
  base: NormalDn,
  client: Client,
  kind: OperationKind,
): Change[] {
  const changes = new Map<string, Change>();
  cases.forEach((connection, index) => {
    const requester = requesterOf(kind === 'bind' ? ROOT_DN : client.dn, {
      ...connection,
      bind: client.bind,
    });
    const refusals = onBothSides((side) => refusalOf(simulators[side].server, requester, kind, base)?.ended);
    const { before, after } = onBothSides((side) => outcomeOf(refusals[side]));
    // One refusal in place of another changes nothing, unless a client can follow it.
    const isOpen = (outcome: string): boolean => /^(taken|referral|undetermined)$/.test(outcome);
    if (before === after || !(isOpen(before) || isOpen(after))) return;
    const created = { refusals, cases: [], kinds: [kind], clients: [client], bases: [base] };
    valueAt(changes, `${before} ${after}`, () => created).cases.push(index);
  });
  return [...changes.values()];
}

/** Joins the changes that differ only in one of their lists. */
function joinedBy(list: 'kinds' | 'clients' | 'bases', changes: readonly Change[]): Change[] {
  const joined = new Map<string, Change>();
  for (const change of changes) {
    const { before, after } = change.refusals;
    const key = JSON.stringify({ ...change, [list]: undefined, refusals: [before, after].map(outcomeOf) });
    const first = joined.get(key);
    joined.set(key, first ? { ...first, [list]: [...first[list], ...change[list]] } : change);
  }
  return [...joined.values()];
}

function describeClients(clients: readonly Client[]): string {
  const among = (kind: readonly Client[], name: string): string[] => {
    const found = kind.filter((client) => clients.includes(client));
    return found.length === kind.length ? [name] : found.map(({ label }) => label);
  };
  const [anonymous, signedIn] = [
    among(ANONYMOUS_CLIENTS, 'anonymous'),
    among(SIGNED_IN_CLIENTS, 'signed-in clients'),
  ];
  const names = [...anonymous, ...signedIn];
  if (names.length === 0) return listed(clients.map(({ label }) => label));
  return names.join() === 'anonymous,signed-in clients' ? 'All clients' : capitalized(listed(names));
}

function describeChange({ refusals: { before, after }, kinds, bases }: Change): string {
  const what = `${listed(kinds, 'or')} in ${listed(bases.map((base) => base || 'the root DSE'))}`;
  if (!after) return `may now ${what}, as far as the access rules allow`;
  if (after.result instanceof Unknown) return `may or may not be able to ${what}`;
  if (!before) return `can no longer ${what} (${outcomeOf(after)})`;
  return `will get ${outcomeOf(after)} instead of ${outcomeOf(before)} on trying to ${what}`;
}

function toFinding(
  comparison: Comparison,
  wording: GroupNamer,
  kinds: ConnectionCases,
  change: Change,
): ImpactFinding {
  const { population } = comparison;
  const { before, after } = change.refusals;
  const [base = ROOT_DN] = change.bases;
  const has = (dn: NormalDn): boolean => change.clients.some((client) => client.dn === dn);
  const replicators = clientsAt(comparison, base).map(({ dn }) => dn);
  const names = wording.list(
    population.all.filter((identity) => {
      const dn = population.dnOf(identity);
      return has(identity === ANONYMOUS || replicators.includes(dn) ? dn : SOMEBODY);
    }),
  );
  // No access rule stands in the rootdn's way, so its example shows the change alone.
  const client = change.clients.find(({ dn }) => dn === SOMEBODY) ?? change.clients[0];
  const rootDn = SIDES.map((side) => comparison.simulators[side].server.databaseOf(base)?.rootDn).find(
    Boolean,
  );
  const as =
    client?.dn === SOMEBODY
      ? (rootDn ?? names.identities.at(has(ROOT_DN) ? 1 : 0) ?? SOMEBODY)
      : (client?.dn ?? '');
  const connection = { ...kinds.cases[change.cases[0] ?? 0], bind: client?.bind };
  const isUnknown = [before, after].some((refusal) => refusal?.result instanceof Unknown);
  return findingFrom(comparison, sampleOperation(change.kinds, base, as, connection), {
    kind: 'operation',
    direction: isUnknown ? 'undetermined' : !after ? 'gain' : before ? 'change' : 'loss',
    risk: (after && !before) || (!after && has(ROOT_DN)) ? 'high' : 'medium',
    sentence: `${describeClients(change.clients)} ${describeChange(change)}${describeCases(change.cases, kinds)}.`,
    ...names,
    entries: change.bases,
    lines: comparison.lines([{ before: before?.span, after: after?.span }]),
  });
}

export function operationFindings(
  comparison: Comparison,
  wording: GroupNamer,
  kinds: ConnectionCases,
): ImpactFinding[] {
  const { entries, server } = comparison.population;
  // A cn=config that the file does not mention is closed to everyone.
  const suffixes = SIDES.flatMap((side) => comparison.simulators[side].server.config.databases)
    .filter(({ settings }) => settings.length > 0)
    .flatMap((database) => database.suffixes);
  const password = server.schema.builtIn('userPassword');
  // Where there are passwords, the binds are compared one by one.
  const showsPasswords = entries.some((entry) => findAttribute(entry, password));
  const kindsAt = (base: NormalDn, { dn, bind }: Client): readonly OperationKind[] => {
    if (base === ROOT_DN) return ['search'];
    return !showsPasswords && dn === SOMEBODY && bind === 'simple' ? ['bind', ...KINDS] : KINDS;
  };
  const changes = [...new Set([...suffixes, ROOT_DN])].flatMap((base) =>
    clientsAt(comparison, base).flatMap((client) =>
      kindsAt(base, client).flatMap((kind) => changesOf(comparison, kinds, base, client, kind)),
    ),
  );
  return joinedBy('bases', joinedBy('kinds', joinedBy('clients', changes))).map((change) =>
    toFinding(comparison, wording, kinds, change),
  );
}
