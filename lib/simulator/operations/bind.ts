import { valueAt } from '@/lib/base/memo';
import { lastSetting } from '@/lib/config/model/settings';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { findAttribute } from '@/lib/ldap/entry';
import { ValueCheckState } from '../access/value-check-state';
import { requireModelled } from '../overlays/unmodelled';
import type { SimulatedDatabase, SimulatedServer } from '../simulated-server';
import { Unknown } from '../truth';
import { isOfClass, parseRequestDn } from './naming';
import type { Operation, OperationResult } from './operation';
import { checkRestrictions, featureLine, refuseAt } from './restrictions';
import { RESULT } from './result-codes';

const NO_PASSWORDS =
  'No entry of the dataset has a userPassword, so the export may have left it out. Export with slapcat, or as the rootdn.';

const passwordHolders = new WeakMap<Dataset, boolean>();

function holdsPasswords({ dataset, schema }: SimulatedServer): boolean {
  const attribute = schema.builtIn('userPassword');
  return valueAt(passwordHolders, dataset, () =>
    dataset.entries.some((entry) => findAttribute(entry, attribute)),
  );
}

function bindAnonymously(operation: Operation): OperationResult {
  const disallowed = featureLine(operation.server, 'disallow', 'bind_anon');
  if (disallowed)
    refuseAt(operation, RESULT.inappropriateAuthentication, disallowed, 'Anonymous binds are switched off.');
  checkRestrictions(operation, operation.server.frontend);
  return { result: RESULT.success, reason: 'An anonymous bind needs no access.' };
}

/** Why the entry's own password cannot be used, if it cannot. */
function whyNoLogin(operation: Operation, database: SimulatedDatabase, dn: NormalDn): string | undefined {
  const entry = operation.lookUp(dn);
  if (!entry) return `There is no entry ${dn}.`;
  const special = (['subentry', 'alias', 'referral'] as const).find((name) =>
    isOfClass(operation, entry, name),
  );
  if (special) return `An entry of class ${special} cannot bind.`;
  const attribute = operation.server.schema.builtIn('userPassword');
  const passwords = findAttribute(entry, attribute)?.values ?? [];
  if (passwords.length === 0 && holdsPasswords(operation.server)) return 'The entry has no userPassword.';
  if (passwords.length === 0 && operation.hasAccess({ database, entry, attribute, level: 'auth' }))
    operation.requireKnown(new Unknown(NO_PASSWORDS));
  const run = new ValueCheckState(database);
  if (
    passwords.some((value) => operation.hasAccess({ database, entry, attribute, value, level: 'auth', run }))
  )
    return undefined;
  return 'A client is anonymous while it binds, and anonymous has no auth on userPassword.';
}

export function databaseToBindTo(operation: Operation, dn: NormalDn): SimulatedDatabase {
  const { server } = operation;
  const disallowed = featureLine(server, 'disallow', 'bind_simple');
  if (disallowed)
    refuseAt(operation, RESULT.unwillingToPerform, disallowed, 'Simple binds are switched off.');
  const database =
    server.databaseOf(dn) ??
    operation.refuse(RESULT.invalidCredentials, server.firstLine, 'database', `No database holds ${dn}.`);
  checkRestrictions(operation, database);
  return database;
}

/** A simple bind with the right password. The operation's requester is anonymous. */
export function bind(operation: Operation, name: string): OperationResult {
  const { server } = operation;
  const dn = parseRequestDn(operation, name).normal;
  if (dn === ROOT_DN) return bindAnonymously(operation);
  const database = databaseToBindTo(operation, dn);

  if (dn === database.rootDn && lastSetting(database.section, 'rootpw')) {
    operation.trace?.note(
      database.lineOf('rootdn'),
      'rootdn',
      'The rootdn binds with rootpw, and needs neither an entry nor access.',
    );
    return { result: RESULT.success, reason: 'It is the rootdn.' };
  }
  const problem = database.keepsEntries ? whyNoLogin(operation, database, dn) : undefined;
  // These overlays can take a password elsewhere. The others can only refuse what would have succeeded.
  const mayAuthenticateElsewhere = [server.frontend, database].some(({ section }) =>
    section.overlays.some(({ name }) => /^(remoteauth|pbind|rwm|translucent)$/.test(name)),
  );
  if (!problem || mayAuthenticateElsewhere)
    requireModelled(operation, database, () => ({ entries: server.dataset.walk(dn, 'base'), types: [] }));
  if (problem) operation.refuse(RESULT.invalidCredentials, database.span, 'password', problem);
  return { result: RESULT.success, reason: 'Anonymous has auth on its userPassword.' };
}
