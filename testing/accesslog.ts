// A small server with an accesslog, and what its clients ask.
import { LOGOPS } from '@/lib/traffic/accesslog/accesslog-records';
import { run } from './process';
import { configPreamble, RELEASE, type RunningSlapd, type SlapdFolder } from './slapd';

export const LOG_ROOT = { kind: 'simple', dn: 'cn=log', password: 'hunter2-log' } as const;

const person = (name: string, more = ''): string =>
  `dn: cn=${name},o=x\nobjectClass: inetOrgPerson\nsn: ${name}\nuserPassword: hunter2\n${more}`;

const ENTRIES = [
  'dn: o=x\nobjectClass: organization\n',
  person('app', 'authzTo: dn:*\n'),
  ...['a', 'b', 'c'].map((name) => person(name)),
  'dn: cn=policy,o=x\nobjectClass: device\nobjectClass: pwdPolicy\npwdAttribute: 2.5.4.35\npwdMaxFailure: 5\npwdLockout: TRUE\npwdInHistory: 2\n',
].join('\n');

const CHANGES = [
  'dn: cn=Zoë,o=x\nchangetype: add\nobjectClass: person\nsn: Z\nuserPassword: hunter2-added\n',
  'dn: cn=c,o=x\nchangetype: modify\nadd: title\ntitle: one\n-\nadd: title\ntitle: two\n-\nreplace: description\n',
  'dn: cn=c,o=x\nchangetype: modify\nadd: mail\nmail: c@example.org\n',
  'dn: cn=c,o=x\nchangetype: modrdn\nnewrdn: cn=d\ndeleteoldrdn: 1\n',
  'dn: cn=Zoë,o=x\nchangetype: delete\n',
].join('\n');

/** Anybody may read three records of the log, and cn=a sees none. */
export async function startLoggingServer(folder: SlapdFolder): Promise<RunningSlapd> {
  const schemas = ['core', 'cosine', 'inetorgperson', ...(RELEASE === '2.4' ? ['ppolicy'] : [])];
  folder.writeConfig(`${configPreamble(schemas, ['back_mdb', 'accesslog', 'unique', 'ppolicy'])}
authz-policy to

database mdb
suffix cn=log
rootdn ${LOG_ROOT.dn}
rootpw ${LOG_ROOT.password}
directory ${folder.directory('log')}
dbnosync
sizelimit 3
access to dn.children=cn=log by dn=cn=a,o=x none by * read
access to * by * read

database mdb
suffix o=x
rootdn cn=root,o=x
directory ${folder.directory('x')}
dbnosync
access to * by dn=cn=app,o=x write by self write by * read
overlay unique
unique_uri ldap:///?mail?sub
overlay ppolicy
ppolicy_default cn=policy,o=x
overlay accesslog
logdb cn=log
${LOGOPS}
logold (objectClass=*)
`);
  await folder.load(ENTRIES, 'o=x');
  return folder.start();
}

export async function askLoggingServer({ url }: RunningSlapd): Promise<void> {
  const as = (name: string, password = 'hunter2'): string[] => [
    '-x',
    '-H',
    url,
    '-D',
    `cn=${name},o=x`,
    '-w',
    password,
  ];
  await run('ldapsearch', [
    ...as('app'),
    '-b',
    'o=x',
    '-a',
    'always',
    '-E',
    'pr=4/noprompt',
    '(objectClass=*)',
    'cn',
    '+',
  ]);
  await run('ldapsearch', [
    ...as('app'),
    '-b',
    'o=x',
    '-s',
    'children',
    '-e',
    '!authzid=dn:cn=a,o=x',
    '(userPassword=hunter2-tried)',
  ]);
  await run('ldapsearch', ['-x', '-H', url, '-b', 'ou=gone,o=x', '-s', 'base']);
  await run('ldapwhoami', as('b', 'hunter2-wrong'));
  await run('ldapcompare', [...as('app'), 'cn=a,o=x', 'sn:A']);
  await run('ldapcompare', [...as('app'), 'cn=a,o=x', 'userPassword:hunter2-compared']);
  await run('ldappasswd', [...as('app'), '-s', 'hunter2-new', 'cn=b,o=x']);
  await run('ldapmodify', as('app'), { input: CHANGES });
}
