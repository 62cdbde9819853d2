// Configurations that are large in one way each. What is fast on a usual file can be quadratic on one of these.
const HEAD = `include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
`;
const DATABASE = `database mdb
suffix "dc=example,dc=com"
rootdn "cn=admin,dc=example,dc=com"
directory /var/lib/ldap
`;
const TEXT = 'EQUALITY caseIgnoreMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.15';

type Part = (number: number) => string;

function repeated(part: Part, bytes: number): string {
  const parts: string[] = [];
  for (let size = 0; size < bytes; size += parts.at(-1)?.length ?? 0) parts.push(`${part(parts.length)}\n`);
  return parts.join('');
}

const unit: Part = (number) => `ou=unit${number},dc=example,dc=com`;
const global = (part: Part) => (bytes: number) => HEAD + repeated(part, bytes) + DATABASE;
const inDatabase =
  (part: Part, first = '') =>
  (bytes: number) =>
    HEAD + DATABASE + first + repeated(part, bytes);

/** Each gives a slapd.conf of about that many bytes. */
export const LARGE_CONFIGS = {
  'rules for subtrees': inDatabase(
    (n) => `access to dn.subtree="${unit(n)}"\n  by group="cn=admins,${unit(n)}" write\n  by users read`,
  ),
  'rules with patterns': inDatabase(
    (n) => `access to dn.regex="^uid=([^,]+),${unit(n)}$"\n  by dn.exact,expand="uid=$1,${unit(0)}" write`,
  ),
  'rules with filters': inDatabase((n) => `access to filter=(ou=unit${n}) attrs=mail,cn by users read`),
  'rules that break': inDatabase((n) => `access to * by dn.one="${unit(n)}" read by * break`),
  'rules that repeat': inDatabase(() => 'access to attrs=userPassword by self write by anonymous auth'),
  'clauses of one rule': inDatabase((n) => `  by dn.exact="${unit(n)}" read`, 'access to *\n'),
  'terms of one clause': inDatabase((n) => `  dynacl/module${n}`, 'access to * by\n'),
  limits: inDatabase((n) => `limits dn.subtree="${unit(n)}" size=${n + 1}`),
  mappings: global((n) => `authz-regexp "^uid=([^,]+),cn=realm${n},cn=auth$" "uid=$1,${unit(n)}"`),
  databases: (bytes: number) =>
    HEAD +
    repeated(
      (n) => `database mdb\nsuffix "${unit(n)}"\ndirectory /var/lib/ldap/${n}\naccess to * by users read`,
      bytes,
    ),
  'attribute types': global((n) => `attributetype ( 2.25.1.${n} NAME 'text${n}' ${TEXT} )`),
  'indexed attributes': (bytes: number) =>
    HEAD +
    repeated((n) => `attributetype ( 2.25.1.${n} NAME 'text${n}' ${TEXT} )`, bytes) +
    DATABASE +
    repeated((n) => `index text${n} eq`, bytes / 10),
  'object classes': global((n) => `objectclass ( 2.25.2.${n} NAME 'class${n}' AUXILIARY MAY ( cn $ sn ) )`),
  'a chain of subtypes': global(
    (n) => `attributetype ( 2.25.1.${n} NAME 'text${n}' SUP ${n ? `text${n - 1}` : 'name'} )`,
  ),
  'a chain of subclasses': global(
    (n) => `objectclass ( 2.25.2.${n} NAME 'class${n}' SUP ${n ? `class${n - 1}` : 'person'} STRUCTURAL )`,
  ),
  'OID macros': global((n) => `objectidentifier arc${n} 2.25.${n}`),
  consumers: inDatabase(
    (n) => `syncrepl rid=${n % 1000} provider=ldaps://ldap${n}.example.com searchbase="${unit(n)}"`,
  ),
  'repeated settings': inDatabase((n) => `sizelimit ${n}`),
  comments: inDatabase((n) => `# Line ${n} of a long explanation, with rootpw in it.`),
  'silencing comments': inDatabase((n) => `# slapd-console ignore repeated-setting\nsizelimit ${n}`),
  'blank lines': inDatabase((n) => (n % 3 ? '' : '# The next two lines are empty.')),
  'unknown directives': inDatabase((n) => `misspelt${n} value`),
  'unknown attributes': inDatabase((n) => `index misspelt${n} eq`),
  'missing includes': global((n) => `include /etc/ldap/missing${n}.conf`),
  'one line': (bytes: number) => `${HEAD}${DATABASE}access to attrs=${'cn,'.repeat(bytes / 3)}sn by * read\n`,
  'one continued word list': inDatabase(() => '  stats acl sync', 'loglevel\n'),
} satisfies Record<string, (bytes: number) => string>;
