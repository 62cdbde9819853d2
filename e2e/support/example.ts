export const ROOT_PASSWORD = 'hunter2-root';
export const USER_PASSWORD = 'hunter2-user';

export const EXAMPLE_CONF = `include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/inetorgperson.schema
moduleload back_mdb
sizelimit 100

database mdb
suffix "dc=example,dc=org"
rootdn "cn=admin,dc=example,dc=org"
directory /var/lib/ldap
maxsize 1073741824

access to attrs=userPassword
  by self =xw
  by anonymous auth
access to attrs=mail
  by self read
access to *
  by users read
`;

export const ANA = 'uid=ana,ou=people,dc=example,dc=org';
export const BO = 'uid=bo,ou=people,dc=example,dc=org';

const person = (dn: string, uid: string) => `dn: ${dn}
objectClass: inetOrgPerson
uid: ${uid}
cn: ${uid}
sn: Sample
mail: ${uid}@example.org
userPassword: ${USER_PASSWORD}
`;

export const EXAMPLE_LDIF = `dn: dc=example,dc=org
objectClass: domain
dc: example

dn: ou=people,dc=example,dc=org
objectClass: organizationalUnit
ou: people

${person(ANA, 'ana')}
${person(BO, 'bo')}`;

export const EXAMPLE = { files: { 'slapd.conf': EXAMPLE_CONF }, ldif: EXAMPLE_LDIF };
