// Finding the database and the entry that a request names, and what slapd answers when there is none.
import { lastSetting } from '@/lib/config/model/settings';
import type { Span } from '@/lib/config/syntax/types';
import { type DnForms, type NormalDn, dnForms } from '@/lib/ldap/dn/normal-dn';
import { type Entry, hasClassNamed } from '@/lib/ldap/entry';
import { unseenDefinitions, whyNameIsOpen } from '../missing-definitions';
import type { SimulatedDatabase } from '../simulated-server';
import { Unknown } from '../truth';
import { ACCESS_RULES, type Operation } from './operation';
import { RESULT } from './result-codes';

export function parseRequestDn(operation: Operation, text: string): DnForms {
  const { server } = operation;
  const forms = dnForms(text, server.schema);
  if (forms.ok) return forms.value;
  const loose = unseenDefinitions(server.config)
    ? dnForms(text, server.schema, { allowUnknown: true })
    : forms;
  if (!loose.ok) return operation.refuse(RESULT.invalidDNSyntax, server.firstLine, text, forms.error.message);
  // That an entry is stored under the name shows that slapd takes it.
  if (!server.dataset.get(loose.value.normal))
    operation.requireKnown(whyNameIsOpen(server, text.slice(forms.error.start, forms.error.end)));
  return loose.value;
}

export function isOfClass(
  { server: { schema } }: Operation,
  entry: Entry,
  className: 'referral' | 'alias' | 'subentry' | 'glue',
): boolean {
  return hasClassNamed(entry, className, schema);
}

export function sendReferral(
  operation: Operation,
  database: SimulatedDatabase,
  span: Span,
  reason: string,
): never {
  const isChained = [operation.server.frontend, database].some(({ section }) =>
    section.overlays.some(({ name }) => name === 'chain'),
  );
  if (isChained)
    operation.requireKnown(
      new Unknown(`${reason} The chain overlay follows the referral, and what it finds is not known.`),
    );
  return operation.refuse(RESULT.referral, span, 'referral', reason);
}

/** Sends the client to the server that `referral` names, if the configuration has one. */
export function sendDefaultReferral(operation: Operation, reason: string): void {
  const { frontend, config } = operation.server;
  const referral = lastSetting(config.global, 'referral');
  if (referral)
    sendReferral(
      operation,
      frontend,
      referral.directive.span,
      `${reason} The client is sent to another server.`,
    );
}

export function noDatabase(operation: Operation, dn: NormalDn, result: number): never {
  const reason = `No database holds ${dn || 'the empty DN'}.`;
  sendDefaultReferral(operation, reason);
  return operation.refuse(result, operation.server.firstLine, 'database', reason);
}

/** Without `disclose` on an entry, slapd answers as if it were not there. */
export function hideUnlessDisclosed(
  operation: Operation,
  database: SimulatedDatabase,
  entry: Entry,
  reason: string,
): void {
  if (operation.hasAccess({ database, entry, attribute: 'entry', level: 'disclose' })) return;
  operation.refuse(
    RESULT.noSuchObject,
    database.span,
    'disclose',
    `${reason} Without disclose on ${entry.dn}, slapd says that there is no such entry.`,
    ACCESS_RULES,
  );
}

export function noSuchEntry(
  operation: Operation,
  database: SimulatedDatabase,
  dn: NormalDn,
  asksDisclose = false,
): never {
  const above = operation.server.nearestAbove(dn, database);
  const reason = `There is no entry ${dn}.`;
  if (above && isOfClass(operation, above, 'referral')) {
    if (asksDisclose) hideUnlessDisclosed(operation, database, above, reason);
    sendReferral(operation, database, database.span, `${above.dn} refers to another server.`);
  }
  return operation.refuse(RESULT.noSuchObject, database.span, 'entry', reason, undefined, {
    missingEntry: dn,
  });
}
