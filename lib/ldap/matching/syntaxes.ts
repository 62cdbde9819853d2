import type { Schema } from '../schema/schema';
import type { Syntax } from '../schema/types';
import { isAscii, toBytes, type Value } from '../value';
import { authzValue, dnValue, nameAndUidValue, rdnValue } from './dn-values';
import { normalizeCsn, normalizeTime } from './time';
import { isCertificate, isRevocationList } from './x509';

type Validate = Syntax['validate'];

/** The OID of an RFC 4517 syntax, by its last number. */
export function standardOid(number: number): string {
  return `1.3.6.1.4.1.1466.115.121.1.${number}`;
}

export const SYNTAX_OIDS = {
  dn: standardOid(12),
  nameAndUid: standardOid(34),
  directoryString: standardOid(15),
  ia5String: standardOid(26),
  integer: standardOid(27),
  boolean: standardOid(7),
  generalizedTime: standardOid(24),
  octetString: standardOid(40),
  jpeg: standardOid(28),
  rdn: '1.2.36.79672281.1.5.0',
  uuid: '1.3.6.1.1.16.1',
  csn: '1.3.6.1.4.1.4203.666.11.2.1',
  serverId: '1.3.6.1.4.1.4203.666.11.2.4',
  authz: '1.3.6.1.4.1.4203.666.2.7',
  privateKey: '1.2.840.113549.1.8.1.1',
} as const;

const PRINTABLE = "[a-zA-Z0-9'()+,./:? =-]";
const KEY = '[a-zA-Z0-9.;-]*';
const DELIVERY = '(?:any|mhs|physical|telex|teletex|telephone|g3fax|g4fax|ia5|videotex)';
const BER_SEQUENCE = 0x30;

const anything: Validate = () => true;
const nothing: Validate = () => false;
const isSequence: Validate = (value) => value.length >= 2 && toBytes(value)[0] === BER_SEQUENCE;

function text(test: (text: string) => boolean): Validate {
  return (value) => typeof value === 'string' && test(value);
}

function matching(pattern: RegExp): Validate {
  return text((value) => pattern.test(value));
}

function syntax(oid: number | string, name: string, validate?: Validate, more?: Partial<Syntax>): Syntax {
  return {
    oid: typeof oid === 'number' ? standardOid(oid) : oid,
    name,
    implemented: validate !== undefined,
    binaryTransfer: false,
    validate: validate ?? nothing,
    ...more,
  };
}

function binary(oid: number | string, name: string, validate?: Validate): Syntax {
  return syntax(oid, name, validate, { binaryTransfer: true });
}

function withPrettyForm(
  oid: number | string,
  name: string,
  pretty: (value: Value, schema: Schema) => Value | undefined,
): Syntax {
  return syntax(oid, name, (value, schema) => pretty(value, schema) !== undefined, { pretty });
}

function lowerCased(pattern: RegExp): (value: Value) => Value | undefined {
  return (value) => (typeof value === 'string' && pattern.test(value) ? value.toLowerCase() : undefined);
}

export function unimplementedSyntax(oid: string, name: string): Syntax {
  return syntax(oid, name);
}

const isPrintable = matching(new RegExp(`^${PRINTABLE}+$`));
const isPrintableList = matching(new RegExp(`^${PRINTABLE}+(?:\\$${PRINTABLE}+)*$`));
const isText = text(() => true);

export const OCTET_STRING = syntax(40, 'Octet String', anything);
export const OBJECT_CLASS_SYNTAX = withPrettyForm(38, 'object class', (value, schema) =>
  typeof value === 'string' ? schema.objectClass(value)?.name : undefined,
);
export const ATTRIBUTE_NAME_SYNTAX = withPrettyForm(38, 'attribute name', (value, schema) =>
  typeof value === 'string' ? schema.describe(value)?.type.name : undefined,
);

const UNIMPLEMENTED: Readonly<Record<number, string>> = {
  2: 'Access Point',
  3: 'Attribute Type Description',
  13: 'Data Quality',
  16: 'DIT Content Rule Description',
  17: 'DIT Structure Rule Description',
  19: 'DSA Quality',
  20: 'DSE Type',
  21: 'Enhanced Guide',
  23: 'Fax',
  25: 'Guide',
  29: 'Master And Shadow Access Points',
  30: 'Matching Rule Description',
  31: 'Matching Rule Use Description',
  32: 'Mail Preference',
  33: 'MHS OR Address',
  35: 'Name Form Description',
  37: 'Object Class Description',
  42: 'Protocol Information',
  43: 'Presentation Address',
  51: 'Teletex Terminal Identifier',
  54: 'LDAP Syntax Description',
  55: 'Modify Rights',
  56: 'LDAP Schema Definition',
  57: 'LDAP Schema Description',
  58: 'Substring Assertion',
};

const ALL: readonly Syntax[] = [
  ...Object.entries(UNIMPLEMENTED).map(([number, name]) => syntax(Number(number), name)),
  binary(1, 'ACI Item'),
  syntax(4, 'Audio', anything),
  syntax(5, 'Binary', anything),
  syntax(6, 'Bit String', matching(/^'[01]*'B$/)),
  syntax(7, 'Boolean', matching(/^(?:TRUE|FALSE)$/)),
  binary(8, 'Certificate', isCertificate),
  binary(9, 'Certificate List', isRevocationList),
  binary(10, 'Certificate Pair', isSequence),
  syntax(11, 'Country String', matching(new RegExp(`^${PRINTABLE}{2}$`))),
  withPrettyForm(12, 'Distinguished Name', (value, schema) => dnValue(value, schema, 'pretty')),
  syntax(14, 'Delivery Method', matching(new RegExp(`^${DELIVERY}(?: *\\$ *${DELIVERY})*$`, 'i'))),
  syntax(
    15,
    'Directory String',
    text((value) => value !== ''),
  ),
  syntax(22, 'Facsimile Telephone Number', isPrintableList),
  syntax(
    24,
    'Generalized Time',
    text((value) => normalizeTime(value) !== undefined),
  ),
  syntax(26, 'IA5 String', text(isAscii)),
  syntax(27, 'Integer', matching(/^(?:0|-?[1-9]\d*)$/)),
  syntax(28, 'JPEG', anything),
  withPrettyForm(34, 'Name And Optional UID', (value, schema) => nameAndUidValue(value, schema, 'pretty')),
  syntax(36, 'Numeric String', matching(/^[\d ]+$/)),
  syntax(38, 'OID', matching(/^(?:0|[1-9]\d*)(?:\.(?:0|[1-9]\d*))*$/)),
  syntax(39, 'Other Mailbox', text(isAscii)),
  OCTET_STRING,
  syntax(
    41,
    'Postal Address',
    text((value) => !/\\(?!24|5c)/i.test(value)),
  ),
  syntax(44, 'Printable String', isPrintable),
  syntax(45, 'Subtree Specification', isText),
  binary(49, 'Supported Algorithm', anything),
  syntax(50, 'Telephone Number', isPrintable),
  syntax(52, 'Telex Number', isPrintableList),
  syntax('1.3.6.1.1.1.0.0', 'NIS Netgroup Triple', matching(new RegExp(`^\\(${KEY},${KEY},${KEY}\\)$`))),
  syntax('1.3.6.1.1.1.0.1', 'Boot Parameter', matching(new RegExp(`^${KEY}=${KEY}:${PRINTABLE}*$`))),
  syntax('1.3.6.1.1.15.1', 'Certificate Exact Assertion', isText),
  syntax('1.3.6.1.1.15.2', 'Certificate Assertion'),
  syntax('1.3.6.1.1.15.3', 'Certificate Pair Exact Assertion'),
  syntax('1.3.6.1.1.15.4', 'Certificate Pair Assertion'),
  syntax('1.3.6.1.1.15.5', 'Certificate List Exact Assertion', isText),
  syntax('1.3.6.1.1.15.6', 'Certificate List Assertion'),
  syntax('1.3.6.1.1.15.7', 'Algorithm Identifier'),
  binary('1.3.6.1.4.1.4203.666.11.10.2.1', 'Attribute Certificate', isSequence),
  syntax('1.3.6.1.4.1.4203.666.11.10.2.2', 'Attribute Certificate Exact Assertion', isText),
  syntax('1.3.6.1.4.1.4203.666.11.10.2.3', 'Attribute Certificate Assertion'),
  syntax('1.3.6.1.4.1.4203.1.1.1', 'OpenLDAP void', nothing),
  syntax('1.3.6.1.4.1.4203.666.2.1', 'OpenLDAP ACI', isText),
  binary(SYNTAX_OIDS.privateKey, 'PKCS#8 Private Key', isSequence),
  withPrettyForm(SYNTAX_OIDS.rdn, 'RDN', (value, schema) => rdnValue(value, schema, 'pretty')),
  withPrettyForm(SYNTAX_OIDS.uuid, 'UUID', lowerCased(/^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i)),
  withPrettyForm(SYNTAX_OIDS.csn, 'CSN', (value) =>
    typeof value === 'string' ? normalizeCsn(value) : undefined,
  ),
  withPrettyForm(SYNTAX_OIDS.serverId, 'CSN SID', lowerCased(/^[0-9a-f]{3}$/i)),
  withPrettyForm(SYNTAX_OIDS.authz, 'OpenLDAP authz', (value, schema) => authzValue(value, schema, 'pretty')),
];

export const SYNTAXES: ReadonlyMap<string, Syntax> = new Map(ALL.map((each) => [each.oid, each]));

/** Only Country String is a special case of other syntaxes. */
export function specializes(special: Syntax, general: Syntax): boolean {
  return special.oid === standardOid(11) && [15, 26, 44].map(standardOid).includes(general.oid);
}
