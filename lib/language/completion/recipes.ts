import { isAtLeast, type Release } from '@/lib/config/release';
import type { Document } from '../analysis';
import { blockAt, statementAt } from '../cursor';

export interface Recipe {
  readonly title: string;
  readonly keyword: string;
  /** In LSP snippet syntax. */
  readonly snippet: string;
}

export interface RecipesAtCursor {
  /** The line, from 0, before which a recipe goes. */
  readonly line: number;
  readonly recipes: readonly Recipe[];
}

interface RecipeSource {
  readonly title: string;
  readonly place: 'global' | 'database' | 'anywhere';
  readonly since?: Release;
  /** SUFFIX stands for the suffix of the database at the cursor. */
  readonly lines: readonly string[];
}

const RECIPES: readonly RecipeSource[] = [
  {
    title: 'Protect passwords',
    place: 'anywhere',
    lines: ['access to attrs=userPassword', '  by self =xw', '  by anonymous auth', '  by * none'],
  },
  {
    title: 'Let a group manage a subtree',
    place: 'database',
    lines: [
      'access to dn.subtree="${1:ou=people},SUFFIX"',
      '  by group="${2:cn=admins,ou=groups},SUFFIX" write',
      '  by * break',
    ],
  },
  {
    title: 'Let people edit their own details',
    place: 'database',
    lines: ['access to attrs=${1:telephoneNumber,description}', '  by self write', '  by users read'],
  },
  {
    title: 'Let a service account read a subtree',
    place: 'database',
    lines: [
      'access to dn.subtree="${1:ou=people},SUFFIX" attrs=${2:entry,objectClass,uid,cn,mail}',
      '  by dn.exact="${3:cn=portal,ou=services},SUFFIX" read',
      '  by * break',
    ],
  },
  {
    title: 'Let a replica read everything',
    place: 'database',
    since: '2.2',
    lines: [
      'limits dn.exact="${1:cn=replica,ou=services},SUFFIX" size=unlimited time=unlimited',
      'access to *',
      '  by dn.exact="${1},SUFFIX" read',
      '  by * break',
    ],
  },
  {
    title: 'Provide replication',
    place: 'database',
    since: '2.3',
    lines: ['index entryCSN,entryUUID eq', 'overlay syncprov', 'syncprov-checkpoint ${1:100} ${2:10}'],
  },
  {
    title: 'Replicate from a provider',
    place: 'database',
    since: '2.4',
    lines: [
      'syncrepl rid=${1:001}',
      '  provider=${2:ldaps://provider.example.com}',
      '  type=refreshAndPersist retry="5 12 60 +"',
      '  searchbase="SUFFIX"',
      '  bindmethod=simple binddn="${3:cn=replica,ou=services},SUFFIX"',
      '  credentials="${4:password}"',
      '  tls_reqcert=demand',
    ],
  },
  {
    title: 'Keep memberOf up to date',
    place: 'database',
    since: '2.4',
    lines: ['overlay memberof', 'memberof-refint true'],
  },
  {
    title: 'Enforce a password policy',
    place: 'database',
    since: '2.3',
    lines: [
      'overlay ppolicy',
      'ppolicy_default "${1:cn=default,ou=policies},SUFFIX"',
      'ppolicy_hash_cleartext',
    ],
  },
  {
    title: 'Keep an attribute unique',
    place: 'database',
    since: '2.4',
    lines: ['overlay unique', 'unique_uri "ldap:///?${1:mail}?sub"'],
  },
  {
    title: 'Turn on TLS',
    place: 'global',
    lines: [
      'TLSCACertificateFile ${1:/etc/ldap/tls}/ca.crt',
      'TLSCertificateFile ${1}/server.crt',
      'TLSCertificateKeyFile ${1}/server.key',
    ],
  },
  {
    title: 'Map SASL logins to entries',
    place: 'global',
    since: '2.3',
    lines: [
      'authz-regexp "^uid=([^,]+),cn=${1:gssapi},cn=auth\\$"',
      '  "ldap:///${2:ou=people},SUFFIX??one?(uid=\\$1)"',
    ],
  },
  {
    title: 'Add a database',
    place: 'anywhere',
    since: '2.4',
    lines: [
      'database mdb',
      'suffix "${1:dc=example,dc=org}"',
      'rootdn "cn=admin,${1}"',
      'directory ${2:/var/lib/ldap}',
      'maxsize 1073741824',
      'index objectClass eq',
    ],
  },
  {
    title: 'Add the monitor',
    place: 'anywhere',
    lines: ['database monitor', 'access to *', '  by dn.exact="${1:cn=admin},SUFFIX" read', '  by * none'],
  },
];

/** The recipes that fit at an offset of a slapd.conf. */
export function recipesFor(document: Document, offset: number): Recipe[] {
  if (document.isLdif) return [];
  const { release, databases } = document.config;
  const database = blockAt(document, offset)?.database;
  const suffix =
    (database ?? databases.find(({ type }) => type !== 'config'))?.suffixes[0] || 'dc=example,dc=com';
  // Escaped once for slapd.conf, and then for the snippet.
  const written = suffix.replace(/["\\]/g, '\\$&').replace(/[$}\\]/g, '\\$&');
  return RECIPES.filter(
    ({ place, since = '2.1' }) => place !== (database ? 'global' : 'database') && isAtLeast(release, since),
  ).map(({ title, lines }) => ({
    title,
    keyword: lines[0]?.split(' ')[0] ?? '',
    snippet: `${lines.join('\n').replaceAll('SUFFIX', () => written)}\n`,
  }));
}

/** The recipes for the cursor, and the line to insert them at. Inside a directive, that is the line after it. */
export function recipesAt(document: Document, offset: number): RecipesAtCursor {
  const span = statementAt(document, offset)?.directive.span;
  const isInside = span !== undefined && offset > span.start;
  const { line } = document.rangeOf({
    start: offset,
    end: isInside ? Math.max(offset, span.end) : offset,
  }).end;
  return { line: isInside ? line + 1 : line, recipes: recipesFor(document, offset) };
}
