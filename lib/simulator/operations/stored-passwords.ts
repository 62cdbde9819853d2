// Whether a password fits what an entry stores, for binds and for changes that must give the old one.
import { valueAt } from '@/lib/base/memo';
import type { Config } from '@/lib/config/model/types';
import { type Entry, findAttribute } from '@/lib/ldap/entry';
import type { Value } from '@/lib/ldap/value';
import { ValueCheckState } from '../access/value-check-state';
import { outsideCheckerOf, passwordMatches, whyNoPasswordMatches } from '../passwords/schemes';
import type { SimulatedDatabase, SimulatedServer } from '../simulated-server';
import { EXPORT_ADVICE, whyHiddenFromSnapshot } from '../stored/hidden-values';
import { type Truth, Unknown } from '../truth';
import type { Operation } from './operation';

const NO_PASSWORDS = new Unknown(
  `No entry of the dataset has a userPassword, so the export may have left it out. ${EXPORT_ADVICE}`,
);
const OWN_PASSWORD = new Unknown(
  `Only one entry of the dataset has a userPassword, so the search that made it may have seen just its own. ${EXPORT_ADVICE}`,
);

const passwordHolders = new WeakMap<object, number>();

/** In the export, whatever changes were kept since. It stops counting at two. */
function countHolders({ dataset: { loaded: dataset }, schema }: SimulatedServer): number {
  const hasPassword = (entry: Entry): boolean => !!findAttribute(entry, schema.builtIn('userPassword'));
  return valueAt(passwordHolders, dataset.revision, () => {
    const first = dataset.entries.find(hasPassword);
    return first ? (dataset.entries.some((entry) => entry !== first && hasPassword(entry)) ? 2 : 1) : 0;
  });
}

/** Why an entry without a password in the dataset may have one on the server. */
export function whyPasswordIsUnknown(server: SimulatedServer, entry: Entry): Unknown | undefined {
  const attribute = server.schema.builtIn('userPassword');
  const { exporter, loaded } = server.dataset;
  const exported = loaded.get(entry.normalDn);
  if (
    findAttribute(entry, attribute) ||
    (exported && findAttribute(exported, attribute)) ||
    loaded.size === 0
  )
    return undefined;
  if (exporter?.dn !== undefined) return whyHiddenFromSnapshot(server, entry, attribute);
  const holders = countHolders(server);
  return holders === 0 ? NO_PASSWORDS : holders === 1 && exporter ? OWN_PASSWORD : undefined;
}

/** Whether a password matches any of the stored values. An undefined one is the right one. */
export function matchesAny(config: Config, stored: readonly Value[], password: Value | undefined): Truth {
  let otherwise: Truth = false;
  for (const value of stored) {
    const fault = password === undefined ? whyNoPasswordMatches(config, value) : undefined;
    const isMatch =
      password === undefined
        ? fault instanceof Unknown
          ? fault
          : !fault
        : passwordMatches(config, value, password);
    if (isMatch === true) return true;
    otherwise ||= isMatch;
  }
  return otherwise;
}

export interface PasswordProblem {
  readonly reason: string;
  /** The access rules are the cause. */
  readonly isDenied?: boolean;
}

/** Why the requester cannot prove this password of an entry, if so. slapd tries the values on which it has `auth`. */
export function whyPasswordFails(
  operation: Operation,
  database: SimulatedDatabase,
  entry: Entry,
  password: Value | undefined,
): PasswordProblem | undefined {
  const { server, requester } = operation;
  const attribute = server.schema.builtIn('userPassword');
  const stored = findAttribute(entry, attribute)?.values ?? [];
  const doubt = whyPasswordIsUnknown(server, entry);
  if (stored.length === 0 && !doubt) {
    if (server.dataset.exporter && server.dataset.exporter.dn === undefined)
      operation.assumptions.add(
        `A search made the dataset. A password that the rules hid from it is taken not to exist.`,
      );
    return { reason: 'The entry has no userPassword.' };
  }
  if (doubt && operation.hasAccess({ database, entry, attribute, level: 'auth' }))
    operation.requireKnown(doubt);
  const run = new ValueCheckState(database);
  const usable: Value[] = [];
  let outcome: Truth = false;
  for (const value of stored) {
    if (!operation.hasAccess({ database, entry, attribute, value, level: 'auth', run })) continue;
    usable.push(value);
    const isMatch = matchesAny(server.config, [value], password);
    const checker = isMatch === true && outsideCheckerOf(value);
    if (checker) operation.assumptions.add(`The password is checked by ${checker}, which is taken to work.`);
    if (isMatch === true) return undefined;
    outcome ||= isMatch;
  }
  operation.requireKnown(outcome);
  if (usable.length === 0) {
    const reason =
      requester.operation === 'bind'
        ? 'A client is anonymous while it binds, and anonymous has no auth on userPassword.'
        : 'The requester has no auth on userPassword.';
    return { reason, isDenied: true };
  }
  const faults = usable.map((value) => whyNoPasswordMatches(server.config, value));
  const [fault] = faults;
  return {
    reason: typeof fault === 'string' && !faults.includes(undefined) ? fault : 'The password is wrong.',
  };
}
