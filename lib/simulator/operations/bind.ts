import { lastSetting } from '@/lib/config/model/settings';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Value } from '@/lib/ldap/value';
import type { BindRequest } from '../overlays/hooks';
import { recordLastSuccess } from '../overlays/lastbind';
import { throughServer } from '../overlays/stack';
import { whyNoPasswordMatches } from '../passwords/schemes';
import type { SimulatedDatabase } from '../simulated-server';
import { requireStoringBackend } from './backends';
import { isOfClass, parseRequestDn } from './naming';
import { ACCESS_RULES, type Operation, type OperationResult } from './operation';
import { checkRestrictions, featureLine, refuseAt } from './restrictions';
import { RESULT } from './result-codes';
import { type PasswordProblem, matchesAny, whyPasswordFails } from './stored-passwords';

/** A bind without a name or without a password. */
function bindAnonymously(operation: Operation, { dn, password }: BindRequest): OperationResult {
  const { server } = operation;
  const refuseUnless = (feature: string, result: number, reason: string): void => {
    if (featureLine(server, 'allow', feature)) return;
    operation.refuse(result, server.firstLine, 'password', `${reason} That needs "allow ${feature}".`);
  };
  if (password) refuseUnless('bind_anon_cred', RESULT.invalidCredentials, 'It gives a password and no DN.');
  if (dn !== ROOT_DN)
    refuseUnless('bind_anon_dn', RESULT.unwillingToPerform, 'It gives a DN and no password.');
  const disallowed = featureLine(server, 'disallow', 'bind_anon');
  if (disallowed)
    refuseAt(operation, RESULT.inappropriateAuthentication, disallowed, 'Anonymous binds are switched off.');
  checkRestrictions(operation, server.frontend);
  const reason =
    dn === ROOT_DN ? 'An anonymous bind needs no access.' : 'Without a password, the client stays anonymous.';
  return { result: RESULT.success, reason };
}

/** Why the entry's own password cannot be used, if it cannot. */
function whyNoLogin(
  operation: Operation,
  database: SimulatedDatabase,
  { dn, password }: BindRequest,
): PasswordProblem | undefined {
  const entry = operation.lookUp(dn);
  if (!entry)
    return {
      reason: `There is no entry ${dn}${dn === database.rootDn ? ', and the rootdn has no rootpw' : ''}.`,
    };
  const special = (['subentry', 'alias', 'referral'] as const).find((name) =>
    isOfClass(operation, entry, name),
  );
  if (special) return { reason: `An entry of class ${special} cannot bind.` };
  return whyPasswordFails(operation, database, entry, password);
}

function bindToDatabase(
  operation: Operation,
  database: SimulatedDatabase,
  request: BindRequest,
): OperationResult {
  const { config, dataset } = operation.server;
  const rootPassword =
    request.dn === database.rootDn && !request.lacksRootPassword
      ? lastSetting(database.section, 'rootpw')?.value
      : undefined;
  if (rootPassword !== undefined) {
    if (operation.requireKnown(matchesAny(config, [rootPassword], request.password))) {
      const reason = 'The rootdn binds with rootpw, and needs neither an entry nor access.';
      operation.trace?.note(database.lineOf('rootdn'), 'rootdn', reason);
      return { result: RESULT.success, reason };
    }
    // slapd goes on to the password of the rootdn's entry, if it has one.
    if (!dataset.get(request.dn)) {
      const fault = whyNoPasswordMatches(config, rootPassword);
      const reason = typeof fault === 'string' ? fault : 'The password is not the rootpw.';
      operation.refuse(RESULT.invalidCredentials, database.lineOf('rootdn'), 'rootpw', reason);
    }
  }
  requireStoringBackend(operation, database);
  const problem = whyNoLogin(operation, database, request);
  if (problem) {
    const refusedBy = problem.isDenied ? ACCESS_RULES : undefined;
    operation.refuse(RESULT.invalidCredentials, database.span, 'password', problem.reason, refusedBy);
  }
  const reason = `${request.password === undefined ? 'Anonymous' : 'The password is right, and anonymous'} has auth on its userPassword.`;
  return { result: RESULT.success, reason };
}

function bindAndRecord(
  operation: Operation,
  database: SimulatedDatabase,
  request: BindRequest,
): OperationResult {
  const outcome = bindToDatabase(operation, database, request);
  recordLastSuccess(operation, database, request.dn);
  return outcome;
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

/** A simple bind, with the right password unless one is given. The operation's requester is anonymous. */
export function bind(
  operation: Operation,
  name: string,
  password?: Value,
  lacksRootPassword?: boolean,
): OperationResult {
  const dn = parseRequestDn(operation, name).normal;
  if (dn === ROOT_DN || password === '') return bindAnonymously(operation, { dn, password });
  return throughServer(
    'bind',
    operation,
    { dn, password, lacksRootPassword },
    () => databaseToBindTo(operation, dn),
    bindAndRecord,
  );
}
