// Whether a password fits what an entry stores, for binds and for changes that must give the old one.
import { valueAt } from '@/lib/base/memo';
import type { Config } from '@/lib/config/model/types';
import { type Entry, findAttribute } from '@/lib/ldap/entry';
import type { Value } from '@/lib/ldap/value';
import { ValueCheckState } from '../access/value-check-state';
import { passwordMatches, whyNoPasswordMatches } from '../passwords/schemes';
import type { SimulatedDatabase, SimulatedServer } from '../simulated-server';
import { type Truth, Unknown } from '../truth';
import type { Operation } from './operation';

const NO_PASSWORDS =
  'No entry of the dataset has a userPassword, so the export may have left it out. Export with slapcat, or as the rootdn.';

const passwordHolders = new WeakMap<object, boolean>();

function holdsPasswords({ dataset, schema }: SimulatedServer): boolean {
  const attribute = schema.builtIn('userPassword');
  return valueAt(passwordHolders, dataset.revision, () =>
    dataset.entries.some((entry) => findAttribute(entry, attribute)),
  );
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
  if (stored.length === 0 && holdsPasswords(server)) return { reason: 'The entry has no userPassword.' };
  if (stored.length === 0 && operation.hasAccess({ database, entry, attribute, level: 'auth' }))
    operation.requireKnown(new Unknown(NO_PASSWORDS));
  const run = new ValueCheckState(database);
  const usable: Value[] = [];
  let outcome: Truth = false;
  for (const value of stored) {
    if (!operation.hasAccess({ database, entry, attribute, value, level: 'auth', run })) continue;
    usable.push(value);
    const isMatch = matchesAny(server.config, [value], password);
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
