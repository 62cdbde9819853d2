import { expect, test } from 'vitest';
import { PEOPLE, ROOT, SUFFIX, ldifOf, person } from '@/testing/simulator/company';
import { SMALL_SITE, account } from '@/testing/simulator/overlays/small-site';
import { oneDatabase, simulatorOf } from '@/testing/simulator/simulator';
import { Identities } from './identities';

const withoutPassword = (uid: string) => ({
  [person(uid)]: { objectClass: 'inetOrgPerson', uid, cn: uid, sn: uid },
});
const ENTRIES = {
  ...SMALL_SITE,
  ...withoutPassword('kerberos'),
  ...account('proxy', { authzTo: `dn.exact:${person('kerberos')}` }),
};

function meansUnder(global: string, rules = 'access to * by * read') {
  const identities = new Identities(simulatorOf(oneDatabase(rules, global), ldifOf(ENTRIES)).server);
  return Object.fromEntries(
    identities.all.map((each) => [identities.population.dnOf(each), identities.meansOf(each)]),
  );
}

test('an entry without a password is nobody until something leads to it', () => {
  expect(meansUnder('')).toEqual({
    '': 'anonymous',
    [ROOT]: 'rootdn',
    [person('ann')]: 'password',
    [person('bob')]: 'password',
    [person('proxy')]: 'password',
  });
});

test.each([
  ['sasl', `authz-regexp "^uid=([^,]+),cn=gssapi,cn=auth$" "uid=$1,${PEOPLE}"\n`],
  [
    'sasl',
    `authz-regexp "^uid=([^,]+),cn=gssapi,cn=auth$" "ldap:///${SUFFIX}??sub?(&(objectClass=person)(uid=$1))"\n`,
  ],
  ['certificate', 'TLSVerifyClient try\n'],
  ['acted-as', 'authz-policy to\n'],
])('it can be somebody by %s', (means, global) => {
  const found = meansUnder(global);
  expect(found[person('kerberos')]).toBe(means);
  expect(found[PEOPLE]).toBeUndefined();
});

test('acting as another needs auth on authzTo', () => {
  expect(
    meansUnder('authz-policy to\n', 'access to attrs=authzTo by * none\naccess to * by * read')[
      person('kerberos')
    ],
  ).toBeUndefined();
});

test('a pattern for SASL names gets an identity that stands for them', () => {
  const found = meansUnder('', 'access to * by dn.regex="^uid=[^,]+/admin,cn=gssapi,cn=auth$" write');
  expect(found['uid=x/admin,cn=gssapi,cn=auth']).toBe('named');
});
