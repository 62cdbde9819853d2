import { expect, it } from 'vitest';
import { finish } from '@/lib/base/steps';
import { GROUPS, PEOPLE, SUFFIX, group, person } from '@/testing/simulator/company';
import { POLICY, account, policy, smallSite } from '@/testing/simulator/overlays/small-site';
import { computeImpact } from './impact';

const STRICT = `cn=strict,${SUFFIX}`;
const ENTRIES = {
  ...policy({ pwdMinLength: '6', pwdCheckQuality: '1' }),
  ...policy({ pwdMinLength: '12', pwdCheckQuality: '1', pwdMaxAge: '3600' }, STRICT),
  ...account('cy', { mail: 'ann@example.com', pwdChangedTime: '20200101000000Z' }),
  [group('all')]: { objectClass: 'groupOfURLs', memberURL: `ldap:///${PEOPLE}??one` },
  [GROUPS]: { objectClass: 'organizationalUnit', l: 'Oslo' },
};
const MEMBEROF = 'overlay memberof\n';
const ppolicy = (dn) => `overlay ppolicy\nppolicy_default ${dn}\n`;

function impactOf(before, after) {
  const side = (lines) => smallSite(lines, { entries: ENTRIES });
  return finish(computeImpact({ before: side(before), after: side(after) }));
}

const unique = (name) => `overlay unique\nunique_uri ldap:///?${name}?sub`;
const refint = (names) => `overlay refint\nrefint_attributes ${names}`;

it.each([
  [
    '',
    unique('mail'),
    'high',
    'The mail that 2 entries now have can no longer be written (constraintViolation).',
  ],
  ['', unique('uid'), 'medium', `Some new values of uid can no longer be written`],
  [unique('uid'), '', 'medium', 'Some new values of uid can now be written'],
  ['', 'overlay constraint\nconstraint_attribute sn size 20', 'medium', 'is longer than 20 bytes'],
  ['', MEMBEROF, 'medium', '2 existing members get no memberOf from the new overlay.'],
  ['', MEMBEROF, 'medium', `${group('staff')} now also adds a value of memberOf to 1 entry.`],
  [MEMBEROF, `${MEMBEROF}memberof-dangling error`, 'medium', 'is now refused (constraintViolation).'],
  [
    refint('member manager'),
    refint('manager'),
    'high',
    `Deleting an entry such as ${person('ann')} no longer removes this member from 2 groups.`,
  ],
  [
    '',
    `overlay valsort\nvalsort-attr member ${GROUPS} alpha-descend`,
    'low',
    'order of the values of member for 2 entries.',
  ],
  ['', `overlay collect\ncollectinfo ${GROUPS} l`, 'medium', 'more values of l for 3 entries.'],
  [
    'overlay dynlist\ndynlist-attrset groupOfURLs memberURL member',
    '',
    'high',
    `no longer return some values of member for ${group('all')}.`,
  ],
  [
    ppolicy(POLICY),
    ppolicy(STRICT),
    'high',
    `${person('cy')} can no longer bind (invalidCredentials), as the password has expired.`,
  ],
  [ppolicy(POLICY), ppolicy(STRICT), 'medium', 'with pwdMinLength 12 instead of 6 and pwdMaxAge 1 hour.'],
  [ppolicy(STRICT), '', 'high', '3 accounts under ou=people now have no password policy'],
  [`${ppolicy(POLICY)}ppolicy_hash_cleartext`, ppolicy(POLICY), 'high', 'is now stored in clear.'],
])('tells what going from %j to %j does', (before, after, risk, words) => {
  const { findings, notes } = impactOf(before, after);
  expect(findings).toContainEqual(
    expect.objectContaining({ risk, sentence: expect.stringContaining(words) }),
  );
  expect(notes).toEqual([]);
});

it('does not vouch for an edit whose effect it has not found', () => {
  const { findings, notes } = impactOf(ppolicy(POLICY), `${ppolicy(POLICY)}ppolicy_use_lockout`);
  expect(findings).toEqual([]);
  expect(notes).toEqual([expect.stringContaining('overlay ppolicy may do more')]);
});
