// A server, and requests that it refuses, each under the id of the explanation that it must get.
import { RELEASE, SCHEMA_DIR, configPreamble } from '../slapd';

const BASE = 'dc=example,dc=com';
const ADMIN = `cn=admin,${BASE}`;
export const ANN = `uid=ann,${BASE}`;
export const BOB = `uid=bob,${BASE}`;
const MDB = 'olcDatabase={1}mdb,cn=config';

export const SERVER_CONFIG = `${configPreamble(undefined, ['back_mdb', 'ppolicy', 'unique', 'constraint'])}\
${RELEASE === '2.4' ? `include ${SCHEMA_DIR}/ppolicy.schema` : '#'}
loglevel stats
database config
rootdn cn=config
rootpw hunter2
database mdb
suffix ${BASE}
rootdn ${ADMIN}
rootpw hunter2
directory main
dbnosync
limits dn=${BOB} size=1
limits dn=${ANN} size.unchecked=1
access to attrs=userPassword by self write by anonymous auth
access to * by self write by users read
overlay ppolicy
ppolicy_default cn=policy,${BASE}
overlay unique
unique_uri ldap:///?mail?sub
overlay constraint
constraint_attribute title regex ^[A-Z]
database mdb
suffix o=protected
directory protected
security ssf=128
database mdb
suffix o=frozen
rootdn cn=admin,o=frozen
directory frozen
readonly on
database mdb
suffix o=replica
rootdn cn=admin,o=replica
directory replica
syncrepl rid=1 provider=ldap://127.0.0.1:1 searchbase=o=replica retry="600 +"
`;

const person = (uid: string, more = ''): string =>
  `dn: uid=${uid},${BASE}\nobjectClass: inetOrgPerson\nuid: ${uid}\ncn: ${uid}\nsn: ${uid}\n${more}`;

export const SERVER_DATA = [
  `dn: ${BASE}\nobjectClass: domain\ndc: example\n`,
  `dn: cn=policy,${BASE}\nobjectClass: device\nobjectClass: pwdPolicy\ncn: policy\npwdAttribute: 2.5.4.35\npwdCheckQuality: 2\npwdMinLength: 8\npwdInHistory: 2\npwdMustChange: TRUE\n`,
  `dn: cn=below,cn=policy,${BASE}\nobjectClass: device\ncn: below\n`,
  person('ann', 'userPassword: hunter2-ann\nmail: ann@example.com\n'),
  person('bob', 'userPassword: hunter2-bob\n'),
  person('kim', 'userPassword: hunter2-kim\npwdReset: TRUE\n'),
].join('\n');

export type RefusedRequest = readonly [id: string, command: readonly string[], input?: string];

const bind = (dn: string, password = 'hunter2'): string[] => ['-x', '-D', dn, '-w', password];
const AS_ANN = bind(ANN, 'hunter2-ann');
const AS_ADMIN = bind(ADMIN);
const ADD = ['ldapadd', ...AS_ADMIN];
const CONFIGURE = ['ldapadd', ...bind('cn=config')];
const change = (dn: string, lines: string): string => `dn: ${dn}\nchangetype: modify\n${lines}\n`;
const set = (dn: string, name: string, value: string, verb = 'replace'): string =>
  change(dn, `${verb}: ${name}\n${name}: ${value}`);
const overlay = (name: string, more = ''): string =>
  `dn: olcOverlay=${name},${MDB}\nobjectClass: olcOverlayConfig\n${more}olcOverlay: ${name}\n`;

export const REFUSED_REQUESTS: readonly RefusedRequest[] = [
  ['invalid-credentials', ['ldapwhoami', ...bind(ANN)]],
  ['empty-password', ['ldapwhoami', ...bind(ANN, '')]],
  ['invalid-dn', ['ldapwhoami', ...bind('ann')]],
  ['confidentiality-required', ['ldapsearch', '-x', '-b', 'o=protected']],
  ['starttls-unsupported', ['ldapwhoami', '-x', '-ZZ']],
  ['sasl-external-unavailable', ['ldapwhoami', '-Y', 'EXTERNAL']],
  ['ldap-version-2', ['ldapsearch', '-x', '-P', '2']],
  ['proxy-denied', ['ldapwhoami', ...AS_ANN, '-e', `!authzid=dn:${BOB}`]],
  ['critical-control', ['ldapsearch', ...AS_ADMIN, '-b', BASE, '-E', '!sss=cn']],
  ['bad-filter', ['ldapsearch', '-x', '-b', BASE, '(uid=ann']],
  ['size-limit', ['ldapsearch', ...bind(BOB, 'hunter2-bob'), '-b', BASE, '1.1']],
  ['admin-limit', ['ldapsearch', ...AS_ANN, '-b', BASE, '(sn=x)']],
  ['no-such-object', ['ldapsearch', '-x', '-b', BASE]],
  ['anonymous-write', ['ldapmodify', '-x'], set(BOB, 'sn', 'x')],
  ['insufficient-access', ['ldapmodify', ...AS_ANN], set(BOB, 'sn', 'x')],
  ['no-write-to-parent', ['ldapadd', ...AS_ANN], person('new')],
  ['no-write-to-parent', ['ldapdelete', ...AS_ANN, BOB]],
  ['insufficient-access', ['ldappasswd', ...AS_ANN, '-s', 'hunter2-new', BOB]],
  ['config-access', ADD, set('cn=config', 'olcLogLevel', 'stats')],
  ['no-database', ADD, 'dn: dc=example,dc=org\nobjectClass: domain\ndc: example\n'],
  ['read-only', ADD, 'dn: o=frozen\nobjectClass: organization\no: frozen\n'],
  ['write-to-consumer', ADD, 'dn: o=replica\nobjectClass: organization\no: replica\n'],
  ['missing-parent', ADD, `dn: dc=a,dc=b,${BASE}\nobjectClass: domain\ndc: a\n`],
  ['entry-exists', ADD, person('ann')],
  ['has-children', ['ldapdelete', ...AS_ADMIN, `cn=policy,${BASE}`]],
  ['required-attribute', ADD, `dn: cn=x,${BASE}\nobjectClass: groupOfNames\ncn: x\n`],
  ['attribute-not-allowed', ADD, person('new', 'uidNumber: 1\n')],
  ['no-structural-class', ADD, `dn: dc=x,${BASE}\nobjectClass: dcObject\ndc: x\n`],
  ['two-structural-classes', ADD, person('new', 'objectClass: account\n')],
  ['structural-class-change', ADD, set(BOB, 'objectClass', 'account')],
  ['no-object-class', ADD, `dn: dc=x,${BASE}\ndc: x\n`],
  ['unknown-class', ADD, person('new', 'objectClass: sudoRole\n')],
  ['undefined-attribute', ADD, person('new', 'sshPublicKey: x\n')],
  ['invalid-value', ADD, person('new', 'seeAlso: ann\n')],
  ['single-value', ADD, person('new', 'displayName: a\ndisplayName: b\n')],
  ['repeated-value', ADD, person('new', 'sn: NEW\n')],
  ['value-exists', ADD, set(BOB, 'sn', 'bob', 'add')],
  ['value-absent', ADD, set(BOB, 'sn', 'x', 'delete')],
  ['value-absent', ADD, change(BOB, 'delete: title')],
  ['no-equality-rule', ADD, set(BOB, 'jpegPhoto', 'x', 'delete')],
  ['naming-value', ADD, set(BOB, 'uid', 'rob')],
  ['operational-attribute', ADD, person('new', 'structuralObjectClass: inetOrgPerson\n')],
  ['binary-option', ADD, person('new', 'userCertificate: x\n')],
  ['not-unique', ['ldapmodify', ...bind(BOB, 'hunter2-bob')], set(BOB, 'mail', 'ann@example.com')],
  ['constraint-overlay', ['ldapmodify', ...AS_ANN], set(ANN, 'title', 'x')],
  ['password-quality', ['ldappasswd', ...AS_ANN, '-s', 'short']],
  ['password-reused', ['ldappasswd', ...AS_ANN, '-s', 'hunter2-ann']],
  ['old-password-wrong', ['ldappasswd', ...AS_ANN, '-a', 'hunter2', '-s', 'hunter2-new']],
  ['password-must-change', ['ldapsearch', ...bind(`uid=kim,${BASE}`, 'hunter2-kim'), '-b', BASE]],
  ['ldif-format', ADD, `dn: ${BOB}\nsn bob\n`],
  ['ldif-format', ADD, change(BOB, 'replace: sn\nsn: x\n- \nreplace: cn\ncn: x')],
  ['ldif-wrong-attribute', ADD, change(BOB, 'replace: sn\nsn: x\nreplace: cn\ncn: x')],
  ['ldif-no-operation', ['ldapmodify', ...AS_ADMIN], person('new')],
  ['ldif-stray-dash', ADD, person('new', '-\n')],
  ['ldif-changetype', ADD, `dn: ${BOB}\nchangetype: replace\n`],
  ['ldif-records-joined', ADD, person('new') + person('newer')],
  ['ldif-keyword-as-attribute', ADD, `dn: ${BOB}\nreplace: sn\nsn: x\n`],
  ['config-entry-absent', CONFIGURE, set('olcDatabase={2}hdb,cn=config', 'olcSizeLimit', '1')],
  ['config-class-unknown', CONFIGURE, overlay('memberof', 'objectClass: olcMemberOf\n')],
  ['config-attribute-unknown', CONFIGURE, set(MDB, 'olcMemberOfRefInt', 'TRUE')],
  ['config-attribute-misplaced', CONFIGURE, set(MDB, 'olcLogLevel', 'stats')],
  ['overlay-refused', CONFIGURE, overlay('memberof')],
  [
    RELEASE === '2.6' ? 'access-syntax' : 'access-refused',
    CONFIGURE,
    set(MDB, 'olcAccess', 'to * by self wrte', 'add'),
  ],
  ['module-refused', CONFIGURE, set('cn=module{0},cn=config', 'olcModuleLoad', 'absent', 'add')],
  ['module-not-removable', CONFIGURE, set('cn=module{0},cn=config', 'olcModuleLoad', 'memberof')],
  [
    RELEASE === '2.4' ? 'no-equality-rule' : 'single-value',
    CONFIGURE,
    set(MDB, 'olcDbNoSync', 'FALSE', 'add'),
  ],
  ['rootpw-outside-suffix', CONFIGURE, set('olcDatabase={2}mdb,cn=config', 'olcRootPW', 'hunter2')],
  ['database-folder', CONFIGURE, set(MDB, 'olcDbDirectory', 'absent')],
  [
    'config-number-wrong',
    CONFIGURE,
    'dn: cn=module{0},cn=config\nobjectClass: olcModuleList\ncn: module{0}\n',
  ],
  [
    'config-renumbering',
    CONFIGURE,
    'dn: cn={1}x,cn=schema,cn=config\nobjectClass: olcSchemaConfig\ncn: {1}x\n',
  ],
  [
    'schema-keyword-in-ldif',
    CONFIGURE,
    'dn: cn=x,cn=schema,cn=config\nobjectClass: olcSchemaConfig\nattributeType: ( 1.1.1 )\n',
  ],
  ['config-rename', CONFIGURE, set(MDB, 'olcDatabase', '{2}mdb')],
  ['config-not-removable', ['ldapdelete', ...bind('cn=config'), 'cn={3}nis,cn=schema,cn=config']],
  ['config-tls-refused', CONFIGURE, set('cn=config', 'olcTLSCertificateFile', 'absent.pem')],
];
