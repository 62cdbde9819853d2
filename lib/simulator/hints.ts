// The causes of what may surprise in an answer.
import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import { ROOT_DN, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, holdsValue } from '@/lib/ldap/entry';
import type { Requester } from './access/request';
import { type Answer, type Hint, hintAt } from './answers';
import { whyOmitted } from './omitted-attributes';
import { bind } from './operations/bind';
import { Operation, orUndetermined, requestContext } from './operations/operation';
import { seedHint, watchersOf } from './overlays/memberof-hints';
import { type LoginState, loginStateOf } from './overlays/password-policy/login-state';
import { readerOf } from './overlays/password-policy/policy';
import { SimulatedServer } from './simulated-server';

/** A question takes its requester as bound, so it says when the password policy would not let that happen. */
export function loginHints(server: SimulatedServer, { realDn, connection }: Requester, now: number): Hint[] {
  const hasPolicy = server.databaseOf(realDn)?.section.overlays.some(({ name }) => name === 'ppolicy');
  const account = hasPolicy && connection.bind !== 'sasl' ? server.dataset.get(realDn) : undefined;
  if (!account) return [];
  const anonymous = { dn: ROOT_DN, realDn: ROOT_DN, connection, operation: 'bind' };
  const operation = new Operation(server, anonymous, undefined, new Set(), requestContext(anonymous, now));
  const { ended } = operation.run(() => bind(operation, account.dn));
  if (ended?.refusedBy !== 'ppolicy' || !ended.span) return [];
  const text = `${account.dn} cannot log in at this time, so the answer holds only for a connection that is already bound. ${ended.message}`;
  return [hintAt(server, ended.span, text)];
}

/** Offers to load a seed where an answer is undetermined for want of what the memberof overlay writes. */
export function seedHints(server: SimulatedServer, answer: Answer): Hint[] {
  if (!('undetermined' in answer)) return [];
  const watcher = server.databases
    .flatMap(watchersOf)
    .find(({ memberOf }) => whyOmitted(server, memberOf)?.reason === answer.undetermined);
  return watcher ? [seedHint(watcher)] : [];
}

const LOGIN_CHANGES: Readonly<Record<LoginState | 'ordinary', string>> = {
  locked: 'locks',
  expired: 'expires the password of',
  grace: 'leaves only grace logins to',
  reset: 'demands a new password of',
  ordinary: 'restores the login of',
};

/** Whose logins a change to a password policy changes at once. */
export function policyChangeHints(operation: Operation): Hint[] {
  const { server, context } = operation;
  const { branch, entries, renamed } = context.effects;
  const isPolicy = (entry: Entry | undefined): boolean =>
    readerOf(operation, entry)('pwdAttribute').length > 0;
  const movesPolicy =
    renamed && server.dataset.entries.some((entry) => entry.dn.endsWith(renamed.dn) && isPolicy(entry));
  if (!branch || !(movesPolicy || entries.some(({ before, after }) => isPolicy(before) || isPolicy(after))))
    return [];
  const afterwards = new Operation(
    new SimulatedServer(server.config, branch),
    operation.requester,
    undefined,
    new Set(),
    context,
  );
  const affected = new Map<string, string[]>();
  for (const account of branch.entries) {
    if (readerOf(operation, account)('userPassword').length === 0) continue;
    const [before, after] = [operation, afterwards].map((each) =>
      orUndetermined(() => loginStateOf(each, account) ?? 'ordinary'),
    );
    if (before && after && before !== after)
      valueAt(affected, LOGIN_CHANGES[after], () => []).push(account.dn);
  }
  return [...affected].map(([action, dns]) => ({
    text: `This change to the policy at once ${action} ${dns.length > 1 ? `${countOf(dns.length, 'account')}, such as ` : ''}${dns[0]}.`,
  }));
}

const NAMING_ATTRIBUTES = [
  'member',
  'uniqueMember',
  'owner',
  'manager',
  'secretary',
  'roleOccupant',
  'seeAlso',
];

/** The references that a deletion or a rename leaves pointing at nothing. */
export function danglingHints({ server: { dataset, schema }, context }: Operation): Hint[] {
  const { branch, entries, renamed } = context.effects;
  const gone = renamed ? normalizeDn(renamed.dn, schema) : undefined;
  const dn = gone?.ok ? gone.value : entries.find(({ after }) => !after)?.before?.normalDn;
  if (!branch || dn === undefined || branch.get(dn)) return [];
  const places = NAMING_ATTRIBUTES.flatMap((name) => schema.describe(name) ?? []).flatMap((attribute) => {
    const holders = branch
      .withValue(attribute, dn)
      .filter((entry) => holdsValue(entry, attribute, dn, schema));
    const [first, second] = holders;
    return first
      ? `${attribute.name} of ${second ? countOf(holders.length, 'entry', 'entries') : first.dn}`
      : [];
  });
  if (places.length === 0) return [];
  return [
    {
      text: `${dataset.get(dn)?.dn ?? dn} stays named in ${listed(places)}. The refint overlay mends only the attributes that it is given.`,
    },
  ];
}
