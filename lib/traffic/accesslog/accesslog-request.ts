// What one record of an accesslog says of its request.
import { elementsOf } from '@/lib/ldap/ber';
import type { DerefMode } from '@/lib/ldap/dataset/aliases';
import type { Scope } from '@/lib/ldap/dn/normal-dn';
import type { Change } from '@/lib/ldap/ldif/change';
import { formatChange } from '@/lib/ldap/ldif/write';
import { PAGED_RESULTS, PASSWORD_MODIFY } from '@/lib/ldap/oids';
import { fromByteString, toByteString, type Value } from '@/lib/ldap/value';
import { modificationsByClient } from './accesslog-change';
import type { TrafficRequest } from '../digest-schema';
import { MAX_LINE_LENGTH } from '../limits';

/** All that is read. `reqOld` and `reqData` are not, since they hold passwords. */
export const RECORD_ATTRIBUTES = [
  'reqStart',
  'reqType',
  'reqSession',
  'reqAuthzID',
  'reqControls',
  'reqDN',
  'reqResult',
  'reqMethod',
  'reqScope',
  'reqDerefAliases',
  'reqAttrsOnly',
  'reqFilter',
  'reqAttr',
  'reqEntries',
  'reqAssertion',
  'reqMod',
  'reqNewRDN',
  'reqDeleteOldRDN',
  'reqNewSuperior',
] as const;
export type RecordAttribute = (typeof RECORD_ATTRIBUTES)[number];

/** Gives the values of one of a record's attributes. */
export type AccesslogRecord = (attribute: RecordAttribute) => readonly Value[];

type Facts = Omit<TrafficRequest, 'conn' | 'op' | 'connection'>;
/** `internal` is an overlay's own request, and `incomplete` a record that lacks too much. */
type Reading = Facts | 'internal' | 'incomplete';

const SCOPES = new Map<unknown, Scope>([
  ['base', 'base'],
  ['one', 'one'],
  ['sub', 'sub'],
  ['subord', 'children'],
]);
const DEREFS = new Map<unknown, DerefMode>([
  ['never', 'never'],
  ['searching', 'search'],
  ['finding', 'find'],
  ['always', 'always'],
]);
const CONTROL = /^\{\d+\}\{([\d.]+)(?: criticality TRUE)?(?: controlValue "([0-9A-F]*)")?\}$/i;

function ifStorable(value: Value | undefined): string | undefined {
  return typeof value === 'string' && value.length <= MAX_LINE_LENGTH ? value : undefined;
}

export function textIn(record: AccesslogRecord, attribute: RecordAttribute): string | undefined {
  return ifStorable(record(attribute)[0]);
}

export function numberIn(record: AccesslogRecord, attribute: RecordAttribute): number | undefined {
  const text = textIn(record, attribute) ?? '';
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}

/** The value of a control of the request. Undefined if it had no such control. */
export function controlIn(record: AccesslogRecord, wanted: string): Uint8Array | undefined {
  for (const control of record('reqControls')) {
    const [, oid, hex = ''] = CONTROL.exec(String(control)) ?? [];
    if (oid === wanted) return Uint8Array.from(hex.match(/../g) ?? [], (byte) => parseInt(byte, 16));
  }
  return undefined;
}

/** Only a later page has a cookie. The page before it was full, unless the server's limit made it smaller. */
function pagingOf(record: AccesslogRecord): Pick<Facts, 'pageSize' | 'afterPageOf'> {
  const [size, cookie] = elementsOf(elementsOf(controlIn(record, PAGED_RESULTS))[0]?.content);
  if (!size || size.content.length > 4) return {};
  const pageSize = size.content.reduce((sum, byte) => sum * 256 + byte, 0);
  return cookie?.content.length ? { pageSize, afterPageOf: pageSize } : { pageSize };
}

function readSearch(record: AccesslogRecord, dn: string): Reading {
  const scope = SCOPES.get(textIn(record, 'reqScope'));
  if (!scope) return 'incomplete';
  const attributes = record('reqAttr').flatMap((name) => ifStorable(name) ?? []);
  // The names of no attributes: unique and authz-regexp search like this, and no client has a use for it.
  if (textIn(record, 'reqAttrsOnly') === 'TRUE' && attributes.join() === '1.1') return 'internal';
  const filter = textIn(record, 'reqFilter');
  return {
    kind: 'search',
    dn,
    scope,
    deref: DEREFS.get(textIn(record, 'reqDerefAliases')),
    attributes,
    entries: numberIn(record, 'reqEntries'),
    ...(filter === undefined ? { lacks: 'filter' } : { filter }),
    ...pagingOf(record),
  };
}

function readCompare(record: AccesslogRecord, dn: string): Reading {
  const [, attribute, value = ''] =
    /^([^=]{1,1000})=(.*)$/s.exec(toByteString(record('reqAssertion')[0] ?? '')) ?? [];
  if (attribute === undefined) return 'incomplete';
  return { kind: 'compare', dn, attributes: [attribute], value: ifStorable(fromByteString(value)) };
}

function asLdif(change: Change): string | undefined {
  return ifStorable(formatChange(change, { fold: false }));
}

function readWrite(record: AccesslogRecord, kind: 'add' | 'modify', dn: string): Reading {
  const reqMod = record('reqMod');
  if (reqMod.length === 0) return { kind, dn, attributes: [], lacks: 'attributes' };
  const modifications = modificationsByClient(reqMod);
  if (modifications.length === 0) return 'internal';
  const change = asLdif(
    kind === 'add' ? { kind, dn, attributes: modifications } : { kind, dn, modifications },
  );
  return { kind, dn, attributes: [...new Set(modifications.map(({ attribute }) => attribute))], change };
}

function readRename(record: AccesslogRecord, dn: string): Reading {
  const newRdn = textIn(record, 'reqNewRDN');
  const deleteOldRdn = textIn(record, 'reqDeleteOldRDN') === 'TRUE';
  const newSuperior = textIn(record, 'reqNewSuperior');
  const change = newRdn && asLdif({ kind: 'modrdn', dn, newRdn, deleteOldRdn, newSuperior });
  return { kind: 'rename', dn, attributes: [], change };
}

/**
 * Password Modify is logged as the modify that slapd makes of it. Only one that fails earlier has a record of this
 * type, which does not name the entry.
 */
function readExtended(oid: string, dn: string | undefined): Reading {
  return { kind: oid === PASSWORD_MODIFY && dn ? 'password' : 'extended', oid, dn: dn ?? '', attributes: [] };
}

export function readRequest(record: AccesslogRecord, type: string): Reading {
  const dn = textIn(record, 'reqDN');
  const oid = /^extended\{([\d.]+)\}$/.exec(type)?.[1];
  if (oid) return readExtended(oid, dn);
  if (dn === undefined) return 'incomplete';
  switch (type) {
    case 'bind':
      return { kind: 'bind', dn, attributes: [] };
    case 'search':
      return readSearch(record, dn);
    case 'compare':
      return readCompare(record, dn);
    case 'add':
    case 'modify':
      return readWrite(record, type, dn);
    case 'modrdn':
      return readRename(record, dn);
    case 'delete':
      return { kind: 'delete', dn, attributes: [], change: asLdif({ kind: 'delete', dn }) };
    default:
      return 'incomplete';
  }
}
