// Files that make slaptest and slapadd complain, each under the id of the explanation that it must get.
import { RELEASE, configPreamble } from '../slapd';

const PREAMBLE = configPreamble();
const DATABASE = 'database mdb\nsuffix dc=example,dc=com\ndirectory .\n';
export const SOUND_CONFIG = PREAMBLE + DATABASE;
const TEXT = 'SYNTAX 1.3.6.1.4.1.1466.115.121.1.15';
const SYNCREPL = 'syncrepl rid=1 provider=ldap://127.0.0.1:1 searchbase=dc=example,dc=com';

const before = (lines: string): string => `${PREAMBLE}${lines}\n${DATABASE}`;
const after = (lines: string): string => `${SOUND_CONFIG}${lines}\n`;

export const FAULTY_CONFIGS: readonly (readonly [id: string, text: string])[] = [
  ['unknown-directive', before('sizelimt 10')],
  ['unknown-directive', after('memberof-refint true')],
  ['unknown-directive', after('rootdn cn=admin,dc=example,dc=com\ncredentials=hunter2')],
  ['missing-argument', after('checkpoint 1')],
  ['extra-argument', after('rootdn cn=Directory Manager,dc=example,dc=com')],
  ['open-quote', after('rootdn "cn=admin,dc=example,dc=com')],
  ['not-a-number', after('maxsize 1G')],
  ['invalid-dn-in-config', after('rootdn admin')],
  ['misplaced-directive', before('suffix dc=example,dc=org')],
  ['config-file-unreadable', before('include absent.schema')],
  ['module-not-found', before('moduleload absent.la')],
  ['module-loaded-twice', before('moduleload back_mdb')],
  ['unknown-backend', after('database hdbx')],
  ['unknown-overlay', after('overlay memberof')],
  ['rootpw-outside-suffix', after('rootdn cn=admin,dc=example,dc=org\nrootpw hunter2')],
  ['suffix-served', after('database mdb\nsuffix ou=people,dc=example,dc=com')],
  ['second-suffix', after('suffix dc=example,dc=org')],
  ['database-folder', `${PREAMBLE}database mdb\nsuffix o=x\ndirectory absent\n`],
  ['database-not-created', SOUND_CONFIG],
  ['access-syntax', after('access to * by self wrte')],
  ['access-syntax', after('access to * by anonymous auth by')],
  ['access-syntax', after('access to attrs=userPassword')],
  ['access-syntax', after('access too * by * read')],
  ['access-unknown-name', after('access to attrs=sambaNTPassword by * none')],
  ['access-unknown-name', after('access to * by group/groupOfMembers=cn=x read')],
  ['access-bad-dn', after('access to * by dn=admin write')],
  ['access-bad-dn', after('access to dn.subtree=people by * read')],
  ['index-unknown-attribute', after('index sudoUser eq')],
  ['index-kind', after('index member sub')],
  ['index-twice', after('index uid eq\nindex uid sub')],
  ['hash-scheme-missing', before('password-hash {SSHA512}')],
  ['schema-duplicate', before(`attributetype ( 2.5.4.4 NAME 'surname2' ${TEXT} )`)],
  ['schema-duplicate', before(`attributetype ( 1.1.1 NAME 'mail' ${TEXT} )`)],
  ['schema-duplicate', before("objectclass ( 1.1.1 NAME 'person' SUP top )")],
  ['schema-missing-name', before("objectclass ( 1.1.1 NAME 'x' SUP top MAY sudoUser )")],
  ['schema-missing-name', before("objectclass ( 1.1.1 NAME 'x' SUP sudoRole )")],
  ['schema-unknown-rule', before("attributetype ( 1.1.1 NAME 'x' SYNTAX 1.2.3 )")],
  ['schema-unknown-rule', before(`attributetype ( 1.1.1 NAME 'x' EQUALITY anyMatch ${TEXT} )`)],
  ['schema-syntax', before(`attributetype ( 1.1.1 NAME 'x' MULTI-VALUE ${TEXT} )`)],
  ['schema-syntax', before("objectclass ( 1.1.1 NAME 'x' SUP top")],
  ['schema-oid', before(`attributetype ( site:1 NAME 'x' ${TEXT} )`)],
  ['schema-no-syntax', before("attributetype ( 1.1.1 NAME 'x' )")],
  ['schema-superior', before("objectclass ( 1.1.1 NAME 'x' SUP person AUXILIARY )")],
  ['schema-operational', before("objectclass ( 1.1.1 NAME 'x' SUP top MAY entryUUID )")],
  ['syncrepl-needs-rootdn', after(SYNCREPL)],
  ['syncrepl-syntax', after(`rootdn cn=admin,dc=example,dc=com\n${SYNCREPL} retrue=1`)],
  ['syncrepl-syntax', after('rootdn cn=admin,dc=example,dc=com\nsyncrepl rid=1')],
  ['syncrepl-base', after(`rootdn cn=admin,dc=example,dc=com\n${SYNCREPL.replace(/com$/, 'org')}`)],
  ['multiprovider-without-syncrepl', after('mirrormode on')],
  ['updateref-without-syncrepl', after('updateref ldap://127.0.0.1:1')],
  RELEASE === '2.4'
    ? ['ppolicy-schema-missing', `${before('moduleload ppolicy')}overlay ppolicy\n`]
    : ['overlay-twice', `${before('moduleload syncprov')}overlay syncprov\noverlay syncprov\n`],
];

const TOP_ENTRY = 'dn: dc=example,dc=com\nobjectClass: domain\ndc: example\n\n';

/** For slapadd, on an empty database of `SOUND_CONFIG`. */
export const FAULTY_LOADS: readonly (readonly [id: string, ldif: string])[] = [
  ['slapadd-wrong-database', 'dn: dc=example,dc=org\nobjectClass: domain\ndc: example\n'],
  ['slapadd-entry-exists', TOP_ENTRY + TOP_ENTRY],
  ['slapadd-missing-parent', `${TOP_ENTRY}dn: dc=a,dc=b,dc=example,dc=com\nobjectClass: domain\ndc: a\n`],
  ['slapadd-change-record', 'dn: dc=example,dc=com\nchangetype: modify\nadd: o\no: x\n'],
  ['ldif-export-lines', `version: 1\n${TOP_ENTRY}`],
  ['slapadd-no-dn', 'objectClass: domain\ndc: example\n'],
  ['ldif-records-joined', TOP_ENTRY.trimEnd() + '\n' + TOP_ENTRY],
  ['undefined-attribute', `${TOP_ENTRY.trimEnd()}\nsudoUser: ann\n`],
  ['unknown-class', 'dn: dc=example,dc=com\nobjectClass: sudoRole\ndc: example\n'],
  ['attribute-not-allowed', `${TOP_ENTRY.trimEnd()}\nmail: a@example.com\n`],
  ['invalid-dn', 'dn: example.com\nobjectClass: domain\n'],
];
