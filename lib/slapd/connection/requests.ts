import { BerWriter, ProtocolOperation, SearchFilter } from 'ldapts';
import { type Filter, parseFilter } from '@/lib/ldap/filter/filter';
import type { Change, ChangeAttribute } from '@/lib/ldap/ldif/change';
import { PASSWORD_MODIFY } from '@/lib/ldap/oids';
import { valueOrThrow } from '@/lib/ldap/parsed';
import type { Value } from '@/lib/ldap/value';
import type { Bind, Control, SearchRequest } from './types';

/** Writes one operation of RFC 4511. */
export type Request = (writer: BerWriter) => void;

const OCTET_STRING = 0x04;
const SEQUENCE = 0x30;
const SET = 0x31;
/** A field's tag is this plus its number. */
export const FIELD = 0x80;
export const NESTED_FIELD = 0xa0;

const SCOPES = { base: 0, one: 1, sub: 2, children: 3 };
const MODIFICATIONS = { add: 0, delete: 1, replace: 2, increment: 3 };
const DEREF_MODES = { never: 0, search: 1, find: 2, always: 3 };
const FILTER_TAGS: Readonly<Record<Filter['kind'], number>> = {
  and: SearchFilter.and,
  or: SearchFilter.or,
  not: SearchFilter.not,
  equality: SearchFilter.equalityMatch,
  substrings: SearchFilter.substrings,
  greaterOrEqual: SearchFilter.greaterOrEqual,
  lessOrEqual: SearchFilter.lessOrEqual,
  present: SearchFilter.present,
  approximate: SearchFilter.approxMatch,
  extensible: SearchFilter.extensibleMatch,
};

/** Writes nothing for an optional field that is left out. */
export function writeValue(writer: BerWriter, value: Value | undefined, tag = OCTET_STRING): void {
  if (typeof value === 'string') writer.writeString(value, tag);
  else if (value) writer.writeBuffer(Buffer.from(value), tag);
}

function nest(writer: BerWriter, tag: number, writeContent: () => void): void {
  writer.startSequence(tag);
  writeContent();
  writer.endSequence();
}

export function encodeSequence(writeContent: Request): Buffer {
  const writer = new BerWriter();
  nest(writer, SEQUENCE, () => writeContent(writer));
  return writer.buffer;
}

export function encodeMessage(id: number, request: Request, controls: readonly Control[]): Buffer {
  return encodeSequence((writer) => {
    writer.writeInt(id);
    request(writer);
    if (controls.length === 0) return;
    nest(writer, ProtocolOperation.LDAP_CONTROLS, () => {
      for (const { oid, critical, value } of controls)
        nest(writer, SEQUENCE, () => {
          writer.writeString(oid);
          if (critical) writer.writeBoolean(true);
          writeValue(writer, value);
        });
    });
  });
}

export function writeFilter(writer: BerWriter, source: Filter | string): void {
  const filter = typeof source === 'string' ? valueOrThrow(parseFilter(source)) : source;
  if (filter.kind === 'present') return writer.writeString(filter.attribute, FILTER_TAGS.present);
  nest(writer, FILTER_TAGS[filter.kind], () => {
    switch (filter.kind) {
      case 'and':
      case 'or':
        return filter.filters.forEach((part) => writeFilter(writer, part));
      case 'not':
        return writeFilter(writer, filter.filter);
      case 'substrings':
        writer.writeString(filter.attribute);
        return nest(writer, SEQUENCE, () => {
          writeValue(writer, filter.initial, FIELD);
          for (const piece of filter.any) writeValue(writer, piece, FIELD + 1);
          writeValue(writer, filter.final, FIELD + 2);
        });
      case 'extensible':
        writeValue(writer, filter.rule, FIELD + 1);
        writeValue(writer, filter.attribute, FIELD + 2);
        writeValue(writer, filter.value, FIELD + 3);
        if (filter.dnAttributes) writer.writeBoolean(true, FIELD + 4);
        return;
      default:
        writer.writeString(filter.attribute);
        writeValue(writer, filter.value);
    }
  });
}

function operation(tag: number, writeContent: Request): Request {
  return (writer) => nest(writer, tag, () => writeContent(writer));
}

export function bindRequest(bind: Exclude<Bind, { kind: 'anonymous' }>): Request {
  return operation(ProtocolOperation.LDAP_REQ_BIND, (writer) => {
    writer.writeInt(ProtocolOperation.LDAP_VERSION_3);
    writer.writeString(bind.kind === 'simple' ? bind.dn : '');
    if (bind.kind === 'simple') writer.writeString(bind.password, FIELD);
    else nest(writer, ProtocolOperation.LDAP_REQ_BIND_SASL, () => writer.writeStringArray(['EXTERNAL', '']));
  });
}

export const unbindRequest: Request = (writer) => writer.writeString('', ProtocolOperation.LDAP_REQ_UNBIND);

export function searchRequest(search: SearchRequest): Request {
  return operation(ProtocolOperation.LDAP_REQ_SEARCH, (writer) => {
    writer.writeString(search.base);
    writer.writeEnumeration(SCOPES[search.scope]);
    writer.writeEnumeration(DEREF_MODES[search.deref ?? 'never']);
    writer.writeInt(search.sizeLimit ?? 0);
    writer.writeInt(search.timeLimitSeconds ?? 0);
    writer.writeBoolean(search.typesOnly ?? false);
    writeFilter(writer, search.filter ?? { kind: 'present', attribute: 'objectClass' });
    nest(writer, SEQUENCE, () => search.attributes?.forEach((name) => writer.writeString(name)));
  });
}

export function compareRequest(dn: string, attribute: string, value: Value): Request {
  return operation(ProtocolOperation.LDAP_REQ_COMPARE, (writer) => {
    writer.writeString(dn);
    nest(writer, SEQUENCE, () => [attribute, value].forEach((part) => writeValue(writer, part)));
  });
}

export function extendedRequest(oid: string, value?: Uint8Array): Request {
  return operation(ProtocolOperation.LDAP_REQ_EXTENSION, (writer) => {
    writer.writeString(oid, FIELD);
    writeValue(writer, value, FIELD + 1);
  });
}

function writeAttribute(writer: BerWriter, { attribute, values }: ChangeAttribute): void {
  nest(writer, SEQUENCE, () => {
    writer.writeString(attribute);
    nest(writer, SET, () => values.forEach((value) => writeValue(writer, value)));
  });
}

export function changeRequest(change: Change): Request {
  switch (change.kind) {
    case 'delete':
      return (writer) => writer.writeString(change.dn, ProtocolOperation.LDAP_REQ_DELETE);
    case 'add':
      return operation(ProtocolOperation.LDAP_REQ_ADD, (writer) => {
        writer.writeString(change.dn);
        nest(writer, SEQUENCE, () => change.attributes.forEach((each) => writeAttribute(writer, each)));
      });
    case 'modify':
      return operation(ProtocolOperation.LDAP_REQ_MODIFY, (writer) => {
        writer.writeString(change.dn);
        nest(writer, SEQUENCE, () => {
          for (const modification of change.modifications)
            nest(writer, SEQUENCE, () => {
              writer.writeEnumeration(MODIFICATIONS[modification.operation]);
              writeAttribute(writer, modification);
            });
        });
      });
    case 'modrdn':
      return operation(ProtocolOperation.LDAP_REQ_MODRDN, (writer) => {
        writer.writeStringArray([change.dn, change.newRdn]);
        writer.writeBoolean(change.deleteOldRdn);
        writeValue(writer, change.newSuperior, FIELD);
      });
  }
}

export function passwordModifyRequest(dn: string, password: Value, oldPassword?: Value): Request {
  const value = encodeSequence((writer) =>
    [dn, oldPassword, password].forEach((field, at) => writeValue(writer, field, FIELD + at)),
  );
  return extendedRequest(PASSWORD_MODIFY, value);
}
