// A server with the overlays that judge writes, and what real ldapmodify makes of records that are sent to it.
import { readFileSync } from 'node:fs';
import { run } from '../process';
import type { Random } from '../random';
import { RELEASE, type SlapdFolder, configPreamble } from '../slapd';
import { SAMPLE_DEFINITIONS } from '../value-samples';

export const SUFFIX = 'dc=example,dc=com';
export const PEOPLE = `ou=people,${SUFFIX}`;
export const GROUPS = `ou=groups,${SUFFIX}`;
export const ADMIN = `cn=admin,${SUFFIX}`;

const OVERLAYS: readonly ((random: Random) => string)[] = [
  (random) =>
    `overlay unique\nunique_uri ${random.pick(['ldap:///?mail?sub', `ldap:///${PEOPLE}?mail,uidNumber?sub`, 'ldap:///?uid,mail?sub?(objectClass=posixAccount)'])}`,
  () => `overlay constraint
constraint_attribute mail regex ^[^@]+@example\\.com$
constraint_attribute title size 12
constraint_attribute telephoneNumber count 2`,
  (random) =>
    `overlay ppolicy\nppolicy_default cn=policy,${SUFFIX}${random.chance(0.5) ? '\nppolicy_hash_cleartext' : ''}`,
  (random) =>
    `overlay memberof\nmemberof-refint ${random.pick(['true', 'false'])}\nmemberof-dangling ${random.pick(['ignore', 'drop', 'error'])}`,
];

export function someOverlays(random: Random): string[] {
  return random.some(OVERLAYS, 0, 4).map((overlay) => overlay(random));
}

export function siteConfig(folder: SlapdFolder, overlays: readonly string[]): string {
  const schemas = ['core', 'cosine', 'inetorgperson', 'nis', ...(RELEASE === '2.4' ? ['ppolicy'] : [])];
  return `${configPreamble(schemas, ['back_mdb', 'unique', 'constraint', 'ppolicy', 'memberof'])}
${SAMPLE_DEFINITIONS.map((definition) => `attributetype ${definition}`).join('\n')}
database mdb
suffix ${SUFFIX}
rootdn ${ADMIN}
rootpw secret
directory ${folder.directory('data')}
dbnosync
${overlays.join('\n')}
`;
}

export const TOP_RECORDS = [
  `dn: ${SUFFIX}\nobjectClass: domain\ndc: example`,
  `dn: ${PEOPLE}\nobjectClass: organizationalUnit\nou: people`,
  `dn: ${GROUPS}\nobjectClass: organizationalUnit\nou: groups`,
  `dn: cn=policy,${SUFFIX}\nobjectClass: device\nobjectClass: pwdPolicy\ncn: policy\npwdAttribute: 2.5.4.35\npwdCheckQuality: 2\npwdMinLength: 20\npwdInHistory: 2`,
];

/** A refusal by ldapmodify itself. */
export const NOT_SENT = -1;

/** For each piece of LDIF, the result codes of its records that fail in one run of `ldapmodify -a -c`. */
export async function failuresOnSlapd(folder: SlapdFolder, pieces: readonly string[]): Promise<number[][]> {
  // A deletion that always fails marks the end of each piece in the list of rejected records.
  const text = pieces.map((piece) => `${piece}\n\ndn: cn=end of piece\nchangetype: delete\n\n`).join('');
  const rejects = folder.write('rejects.ldif', '');
  const server = await folder.start();
  try {
    const bind = ['-x', '-H', server.url, '-D', ADMIN, '-w', 'secret'];
    await run('ldapmodify', [...bind, '-a', '-c', '-S', rejects, '-f', folder.write('records.ldif', text)]);
  } finally {
    await server.stop();
  }
  const failures: number[][] = [[]];
  for (const [, code, next] of readFileSync(rejects, 'utf8').matchAll(
    /^# Error: [^(\n]*\((-?\d+)\)[^\n]*\n(.*)/gm,
  )) {
    if (next === 'dn: cn=end of piece') failures.push([]);
    else failures.at(-1)?.push(Math.max(Number(code), NOT_SENT));
  }
  return failures.slice(0, -1);
}
