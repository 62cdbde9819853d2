// The checks of `security`, `require`, `restrict` and `readonly`, which slapd makes before it reads any entry.
import type { StrengthField } from '@/lib/config/grammars/access/types';
import type { SecurityFactor } from '@/lib/config/grammars/core/restrictions';
import { settingsOf } from '@/lib/config/model/settings';
import type { Section, Setting } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, ROOT_DN, isWithin } from '@/lib/ldap/dn/normal-dn';
import { namesOperation } from '../access/target';
import type { SimulatedServer, SimulatedDatabase } from '../simulated-server';
import { excerpt } from '../trace';
import type { Operation } from './operation';
import { RESULT } from './result-codes';

/** As `restrict` names it. */
export const PASSWORD_MODIFY = 'extended=1.3.6.1.4.1.4203.1.11.1';

export const UPDATES = new Set(['add', 'delete', 'modify', 'rename', PASSWORD_MODIFY]);

export const STRENGTH_FIELD_OF: Readonly<Record<SecurityFactor, StrengthField>> = {
  transport: 'transport_ssf',
  tls: 'tls_ssf',
  simple_bind: 'ssf',
  sasl: 'sasl_ssf',
  ssf: 'ssf',
  update_transport: 'transport_ssf',
  update_tls: 'tls_ssf',
  update_sasl: 'sasl_ssf',
  update_ssf: 'ssf',
};

/** The line on which `allow` or `disallow` names a feature. */
export function featureLine(
  { config }: SimulatedServer,
  directive: 'allow' | 'disallow',
  feature: string,
): Span | undefined {
  const settings: readonly Setting<readonly string[]>[] = settingsOf(config.global, directive);
  return settings.find(({ value }) => value?.includes(feature))?.directive.span;
}

export function refuseAt(operation: Operation, result: number, span: Span, reason: string): never {
  return operation.refuse(result, span, excerpt(operation.server.config, span), reason);
}

function requiredStrength(
  section: Section,
  factor: SecurityFactor,
): { minimum: number; span: Span } | undefined {
  const demands = settingsOf(section, 'security').flatMap(({ value, directive: { span } }) =>
    value
      .filter(({ name }) => name === `${factor}=`)
      .map((option) => ({ minimum: Number(option.value), span })),
  );
  const last = demands.at(-1);
  return last?.minimum ? last : undefined;
}

function checkSecurity(operation: Operation, database: SimulatedDatabase, kind: string): void {
  const sections = [database.section, operation.server.config.global];
  if (sections.every((section) => settingsOf(section, 'security').length === 0)) return;
  const isAnonymousBind = kind === 'bind' && !database.definition;
  for (const [factor, field] of Object.entries(STRENGTH_FIELD_OF) as [SecurityFactor, StrengthField][]) {
    if (factor.startsWith('update_') ? !UPDATES.has(kind) : factor === 'simple_bind' && kind !== 'bind')
      continue;
    if (isAnonymousBind && factor !== 'transport' && factor !== 'tls') continue;
    const demand = sections.map((section) => requiredStrength(section, factor)).find(Boolean);
    const strength = operation.requester.connection[field] ?? 0;
    if (demand && strength < demand.minimum) {
      refuseAt(
        operation,
        RESULT.confidentialityRequired,
        demand.span,
        `The connection's ${field} is ${strength}, and ${factor} asks for ${demand.minimum}.`,
      );
    }
  }
}

/** Global lines add up, a database's last line counts, and a database cannot drop what is required globally. */
export function requirements({ server, definition }: SimulatedDatabase): Map<string, Span> {
  const required = new Map<string, Span>();
  for (const { value, directive } of settingsOf(server.config.global, 'require')) {
    if (value[0] === 'none') required.clear();
    for (const condition of value) required.set(condition, directive.span);
  }
  const own = definition && settingsOf(definition, 'require').at(-1);
  for (const condition of own?.value ?? []) if (own) required.set(condition, own.directive.span);
  return required;
}

export function isSaslIdentity(dn: NormalDn): boolean {
  return isWithin(dn, 'cn=auth' as NormalDn);
}

function bindMethod(operation: Operation): string {
  const { dn, realDn, connection } = operation.requester;
  if (connection.bind) return connection.bind;
  if (dn === ROOT_DN && featureLine(operation.server, 'disallow', 'bind_anon')) return 'none';
  const isSasl = !!connection.sasl_ssf || isSaslIdentity(realDn);
  operation.assumptions.add(
    `The client made a ${isSasl ? 'SASL' : 'simple'} bind first. Set the connection's bind to ask otherwise.`,
  );
  return isSasl ? 'sasl' : 'simple';
}

function checkRequirements(operation: Operation, database: SimulatedDatabase): void {
  const required = requirements(database);
  const isAnonymous = operation.requester.dn === ROOT_DN;
  const refuseIf = (condition: string, fails: () => boolean, result: number, reason: string): void => {
    const span = required.get(condition);
    if (span && fails()) refuseAt(operation, result, span, reason);
  };
  refuseIf('strong', () => isAnonymous, RESULT.strongerAuthRequired, 'Anonymous requests are refused.');
  refuseIf(
    'SASL',
    () => isAnonymous || bindMethod(operation) !== 'sasl',
    RESULT.strongerAuthRequired,
    'Only clients that bound by SASL are served.',
  );
  refuseIf('authc', () => isAnonymous, RESULT.unwillingToPerform, 'Anonymous requests are refused.');
  refuseIf(
    'bind',
    () => isAnonymous && bindMethod(operation) === 'none',
    RESULT.operationsError,
    'The client must bind first.',
  );
}

/** These hold for the rootdn too. */
export function checkRestrictions(operation: Operation, database: SimulatedDatabase): void {
  const { server, requester } = operation;
  const kind = requester.operation ?? '';
  checkSecurity(operation, database, kind);
  if (UPDATES.has(kind) && requester.dn === ROOT_DN && !featureLine(server, 'allow', 'update_anon')) {
    operation.refuse(
      RESULT.strongerAuthRequired,
      database.span,
      'anonymous change',
      'Without "allow update_anon", anonymous changes are refused before any rule is tried.',
    );
  }
  if (kind !== 'bind') checkRequirements(operation, database);
  for (const each of new Set([server.frontend, database])) {
    if (UPDATES.has(kind) && each.isOn('readonly'))
      refuseAt(operation, RESULT.unwillingToPerform, each.lineOf('readonly'), 'Nothing can be changed here.');
    const restricted = settingsOf(each.section, 'restrict').find(
      ({ value }) =>
        namesOperation(value, kind) || (kind.startsWith('extended=') && value.includes('extended')),
    );
    if (restricted)
      refuseAt(
        operation,
        RESULT.unwillingToPerform,
        restricted.directive.span,
        `The ${kind === PASSWORD_MODIFY ? 'Password Modify' : kind} operation is switched off.`,
      );
  }
}
