import { EXAMPLE_CONF, EXAMPLE_LDIF, ANA } from '../support/example';

export const MAILER = 'cn=mailer,dc=example,dc=org';
/** The line of `CONFIG` that lets the mailer find addresses. */
export const MAILER_CLAUSE = `  by dn.exact="${MAILER}" read`;

const CONFIG = EXAMPLE_CONF.replace('  by self read\n', `  by self read\n${MAILER_CLAUSE}\n`).replace(
  'maxsize 1073741824\n',
  '$&index objectClass,sn eq\n',
);
const LDIF = `${EXAMPLE_LDIF}
dn: ${MAILER}
objectClass: organizationalRole
objectClass: simpleSecurityObject
cn: mailer
userPassword: hunter2-mailer
`;

export const COMPANY = { files: { 'slapd.conf': CONFIG }, ldif: LDIF };
export const MAILER_LINE = CONFIG.split('\n').indexOf(MAILER_CLAUSE) + 1;
export const WITH_ACCESSLOG = `moduleload accesslog
${CONFIG}
overlay accesslog
logdb cn=accesslog
logops reads writes session

database mdb
suffix cn=accesslog
rootdn "cn=admin,dc=example,dc=org"
directory /var/lib/ldap/accesslog
`;

function connection(number: number, address: string, dn: string, filters: string[]) {
  const times = 'qtime=0.000010 etime=0.002000';
  return [
    `fd=12 ACCEPT from IP=${address}:41124 (IP=0.0.0.0:389)`,
    `op=0 BIND dn="${dn}" method=128`,
    `op=0 BIND dn="${dn}" mech=SIMPLE bind_ssf=0 ssf=0`,
    `op=0 RESULT tag=97 err=0 ${times} text=`,
    ...filters.flatMap((filter, index) => [
      `op=${index + 1} SRCH base="ou=people,dc=example,dc=org" scope=2 deref=0 filter="${filter}"`,
      `op=${index + 1} SRCH attr=uid`,
      `op=${index + 1} SEARCH RESULT tag=101 err=0 ${times} nentries=1 text=`,
    ]),
    'fd=12 closed',
  ]
    .map((line) => `2030-01-31T09:0${number}:00+00:00 ldap1 slapd[812]: conn=100${number} ${line}\n`)
    .join('');
}

/** The mailer looks up three addresses, and ana logs in. */
export const OLDER_LOG = connection(1, '10.0.0.7', MAILER, [
  '(mail=ana@example.org)',
  '(mail=bo@example.org)',
]);
export const NEWER_LOG =
  connection(2, '10.0.0.7', MAILER, ['(mail=ana@example.org)']) + connection(3, '10.0.0.9', ANA, []);
export const NOT_SLAPD = '2030-01-31T09:05:00+00:00 ldap1 cron[90]: session opened\n';
