// A directory of any size with 60 rules, for benchmarks and for screens under load.
const SUFFIX = 'dc=example,dc=com';
const PEOPLE = `ou=people,${SUFFIX}`;
const TEAMS = 56;

export function largePersonDn(number: number): string {
  return `uid=user${number},${PEOPLE}`;
}

function person(number: number): string {
  return `dn: ${largePersonDn(number)}
objectClass: inetOrgPerson
objectClass: posixAccount
uid: user${number}
cn: Sample User ${number}
sn: User ${number}
givenName: Sample
mail: user${number}@example.com
telephoneNumber: +44 20 7946 ${String(number % 10_000).padStart(4, '0')}
departmentNumber: team${number % TEAMS}
manager: ${largePersonDn(number % TEAMS)}
uidNumber: ${10_000 + number}
gidNumber: 10000
homeDirectory: /home/user${number}
userPassword: {SSHA}${btoa(`sample hash ${String(number).padStart(12, '0')}`)}
`;
}

function team(number: number, people: number): string {
  const size = Math.ceil((people - number) / TEAMS);
  const members = Array.from(
    { length: size },
    (_, rank) => `member: ${largePersonDn(number + rank * TEAMS)}\n`,
  );
  return `dn: cn=team${number},ou=groups,${SUFFIX}\nobjectClass: groupOfNames\ncn: team${number}\n${members.join('')}`;
}

export function largeLdif(entries: number): string {
  const units = ['people', 'groups'].map(
    (name) => `dn: ou=${name},${SUFFIX}\nobjectClass: organizationalUnit\nou: ${name}\n`,
  );
  const people = entries - TEAMS - units.length - 1;
  return [
    `dn: ${SUFFIX}\nobjectClass: domain\ndc: example\n`,
    ...units,
    ...Array.from({ length: people }, (_, number) => person(number)),
    ...Array.from({ length: TEAMS }, (_, number) => team(number, people)),
  ].join('\n');
}

/** The `database` section, without its `directory`. */
export const LARGE_DATABASE = `database mdb
suffix "${SUFFIX}"
rootdn "cn=admin,${SUFFIX}"
maxsize 4000000000
limits group="cn=team0,ou=groups,${SUFFIX}" size=unlimited

access to *
  by group="cn=team0,ou=groups,${SUFFIX}" write
  by * break
access to attrs=userPassword
  by self =xw
  by anonymous auth
${Array.from(
  { length: TEAMS },
  (
    _,
    number,
  ) => `access to dn.one="${PEOPLE}" filter=(departmentNumber=team${number}) attrs=telephoneNumber,mail
  by self write
  by group="cn=team${number},ou=groups,${SUFFIX}" read
  by users search`,
).join('\n')}
access to dn.regex="^uid=([^,]+),${PEOPLE}$" attrs=cn
  by dnattr=manager write
  by users read
access to *
  by users read
`;

export const LARGE_CONFIG = `${['core', 'cosine', 'inetorgperson', 'nis'].map((name) => `include /etc/ldap/schema/${name}.schema\n`).join('')}
${LARGE_DATABASE}directory /var/lib/ldap
`;
