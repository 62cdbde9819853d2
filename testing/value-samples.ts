/** An attribute for each syntax and matching rule that slapd implements, with values that it accepts and refuses. */
export interface ValueSamples {
  readonly attribute: string;
  /** The definition after the name, for those that the shipped schemas lack. */
  readonly definition?: string;
  readonly valid: readonly string[];
  readonly invalid: readonly string[];
}

const syntax = (number: number): string => `SYNTAX 1.3.6.1.4.1.1466.115.121.1.${number}`;
const rules = (name: string): string =>
  `EQUALITY ${name}Match ORDERING ${name}OrderingMatch SUBSTR ${name}SubstringsMatch`;

const NAMES = [
  'Kim Park',
  'kim  PARK ',
  'Kym Parc',
  'Renée',
  'RENE\u0301E',
  'Straße',
  'ﬁx™',
  ' ',
  'a*b(c)',
  '山田',
  '𝒜',
  '\uffee',
];
const SOUNDS =
  `Knight Night Wright Rite White Wite Xavier Zavier Phillip Filip Thomas Tomas Schmidt Smith Lamb Lam Bob Edge Ej
  Gnome Signed Sined George Gigi Ghost Chris Kris Church Science Nation Nashon Watch Wach Max Maks Aeon Eon Ahoy O'Neil O 42`.split(
    /\s+/,
  );
const ASCII = ['Kim@Example.com', 'kim@example.com ', 'a  b', 'a b', '', ' '];
const DNS = [
  'cn=Kim,dc=example',
  'CN=kim , DC=Example',
  'cn=a\\,b,dc=example',
  'dc=example',
  'sn=b+cn=a',
  '',
];

export const VALUE_SAMPLES: readonly ValueSamples[] = [
  { attribute: 'description', valid: [...NAMES, ...SOUNDS], invalid: [''] },
  { attribute: 'description;lang-en-us', valid: NAMES, invalid: [''] },
  { attribute: 'title', valid: NAMES, invalid: [''] },
  { attribute: 'anyCase', definition: `${rules('caseIgnore')} ${syntax(15)}`, valid: NAMES, invalid: [''] },
  { attribute: 'exactCase', definition: `${rules('caseExact')} ${syntax(15)}`, valid: NAMES, invalid: [''] },
  { attribute: 'mail', valid: ASCII, invalid: ['é'] },
  { attribute: 'memberUid', valid: ASCII, invalid: ['é'] },
  { attribute: 'c', valid: ['DE', 'de', 'U '], invalid: ['D', 'DEU', 'é!'] },
  { attribute: 'serialNumber', valid: ['A-1', 'a-1 ', "(x)='y'"], invalid: ['', 'a_b', 'a@b'] },
  {
    attribute: 'telephoneNumber',
    valid: ['+1 555-0100', '+15550100', '555 X', '555x', '-'],
    invalid: ['', '#1'],
  },
  { attribute: 'facsimileTelephoneNumber', valid: ['+1 555', '1$fine'], invalid: ['', '1$', '$1'] },
  {
    attribute: 'digits',
    definition: `${rules('numericString')} ${syntax(36)}`,
    valid: ['12 3', '123', '9', ' ', '012'],
    invalid: ['', '1a', '-1'],
  },
  {
    attribute: 'uidNumber',
    valid: ['0', '5', '12', '7', '-3', '-20', '4294967297'],
    invalid: ['', '05', '-0', '+1', ' 1'],
  },
  { attribute: 'shadowMax', valid: ['0', '6', '-1'], invalid: ['x'] },
  {
    attribute: 'flag',
    definition: `EQUALITY booleanMatch ${syntax(7)}`,
    valid: ['TRUE', 'FALSE'],
    invalid: ['true', '1'],
  },
  {
    attribute: 'moment',
    definition: `EQUALITY generalizedTimeMatch ORDERING generalizedTimeOrderingMatch ${syntax(24)}`,
    valid: [
      '20240229120000Z',
      '2024022912Z',
      '202402291330+0130',
      '20240229120000.50Z',
      '20240229120000,5Z',
      '20240301000000+12',
      '19991231235960-0001',
    ],
    invalid: [
      '20230229120000Z',
      '20240229120000',
      '20241301000000Z',
      '20240100000000Z',
      '20240229Z',
      '20240229120000.Z',
      '2024022924Z',
    ],
  },
  { attribute: 'seeAlso', valid: DNS, invalid: ['x', 'nope=1', 'cn='] },
  {
    attribute: 'uniqueMember',
    valid: [...DNS, "cn=KIM,dc=example#'01'B", "cn=kim,dc=example#'1'B"],
    invalid: ['x'],
  },
  {
    attribute: 'postalAddress',
    valid: ['1 Main St$Town', '1 MAIN  st $ town', 'a$$b', 'a\\24b', ''],
    invalid: ['a\\b'],
  },
  { attribute: 'x500UniqueIdentifier', valid: ["'01'B", "'010'B", "''B"], invalid: ['01', "'2'B", "'01'b"] },
  {
    attribute: 'octets',
    definition: `${rules('octetString')} ${syntax(40)}`,
    valid: [...NAMES, ''],
    invalid: [],
  },
  {
    attribute: 'supportedApplicationContext',
    valid: ['1.2.3', '2.5.6.6', '0'],
    invalid: ['person', '1.02', '1.', ''],
  },
  {
    attribute: 'uuid',
    definition: 'EQUALITY UUIDMatch ORDERING UUIDOrderingMatch SYNTAX 1.3.6.1.1.16.1',
    valid: [
      '597ae2f6-16a6-1027-98f4-d28b5365dc14',
      '597AE2F6-16A6-1027-98F4-D28B5365DC14',
      'a97ae2f6-16a6-1027-98f4-d28b5365dc14',
    ],
    invalid: ['597ae2f616a6102798f4d28b5365dc14'],
  },
  {
    attribute: 'csn',
    definition: 'EQUALITY CSNMatch ORDERING CSNOrderingMatch SYNTAX 1.3.6.1.4.1.4203.666.11.2.1',
    valid: [
      '20240229120000.000000Z#00000a#001#000000',
      '20240229120000Z#00000a#01#000000',
      '20250101000000.123456Z#000000#00f#000000',
    ],
    invalid: ['20240229120000Z'],
  },
  { attribute: 'preferredDeliveryMethod', valid: ['any', 'TELEX $ mhs'], invalid: ['post', 'any $', 'any '] },
  { attribute: 'nisNetgroupTriple', valid: ['(a,b,c.d)', '(,,)'], invalid: ['(a,b)', '(a_b,,)', 'a,b,c'] },
  { attribute: 'bootParameter', valid: ['root=fs:/nfs/a', '=:'], invalid: ['root', 'a=b'] },
  { attribute: 'jpegPhoto', valid: ['x'], invalid: [] },
  { attribute: 'searchGuide', valid: [], invalid: ['cn$EQ'] },
  {
    attribute: 'authzTo',
    valid: [
      '*',
      'dn:cn=Kim,dc=example',
      'dn.exact:CN=kim, dc=example',
      'dn.subtree:dc=example',
      'dn.regex:^a.*',
      'u:kim',
      'u.plain/realm:kim',
      'group:cn=Kim',
      'group/groupOfNames/member:cn=kim',
      'ldap:///dc=example??sub?(uid=kim)',
      'cn=kim,dc=example',
    ],
    invalid: [
      'dn.base:cn=x',
      'dn:x',
      'u/realm:kim',
      'group/nope:cn=x',
      'ldap://host/dc=example',
      'ldaps:///dc=example',
      'ldap:///dc=example??sub?(uid',
    ],
  },
];

/** The `attributetype` definitions that the samples need. */
export const SAMPLE_DEFINITIONS: readonly string[] = VALUE_SAMPLES.flatMap(
  ({ attribute, definition }, index) =>
    definition ? [`( 1.3.6.1.4.1.32473.9.${index} NAME '${attribute}' ${definition} )`] : [],
);
