import { describe, expect, it } from 'vitest';
import { PEOPLE, ROOT, SUFFIX, group, person } from '@/testing/simulator/company';
import { POLICY, account, policy, smallSite } from '@/testing/simulator/overlays/small-site';
import { SeedRefused } from '../seed';

const [ann, bob] = [person('ann'), person('bob')];
const change = (dn, rest, as = ROOT) => ({ kind: 'change', as, ldif: `dn: ${dn}\nchangetype: ${rest}\n` });
const replace = (dn, name, value, as = ROOT) => change(dn, `modify\nreplace: ${name}\n${name}: ${value}`, as);
const memberOf = (dn) => ({ kind: 'search', as: bob, base: dn, scope: 'base', attributes: ['memberOf'] });
const inStaff = { kind: 'search', as: bob, base: PEOPLE, filter: `(memberOf=${group('staff')})` };
const hintsOf = ({ hints = [] }) => hints.map(({ text }) => text).join('\n');

describe('memberof and refint', () => {
  it('fills memberOf of a seed, and offers that where the seed is taken as it is', () => {
    const { entries } = smallSite('overlay memberof', { data: 'seed' }).answer(inStaff);
    expect(entries.map(({ dn }) => dn)).toEqual([ann, bob]);
    const asWritten = smallSite('overlay memberof', { data: 'written' }).answer(inStaff);
    expect(asWritten.hints).toMatchObject([{ offersSeed: true }]);
  });

  it.each([
    ['', 'seed', 'has no memberof overlay'],
    [
      'overlay memberof\nmemberof-group-oc groupOfUniqueNames',
      'seed',
      'watches only member of groupOfUniqueNames',
    ],
    ['overlay memberof', 'slapcat', 'never for slapadd'],
  ])('says why memberOf is empty under "%s"', (lines, data, cause) => {
    const site = smallSite(lines, { data });
    for (const question of [inStaff, memberOf(ann)]) expect(hintsOf(site.answer(question))).toContain(cause);
  });

  it('says when a rule hides memberOf', () => {
    const rules = 'access to attrs=memberOf by * none\naccess to * by * read';
    const answer = smallSite('overlay memberof', { data: 'seed', rules }).answer(memberOf(ann));
    expect(hintsOf(answer)).toContain('may not read it');
  });

  it('lists what else a deletion changes', () => {
    const site = smallSite('overlay memberof\noverlay refint\nrefint_attributes member manager', {
      data: 'seed',
    });
    const { result, effects, sideEffects, trace } = site.answer(change(ann, 'delete'));
    expect(result).toBe(0);
    expect(effects.match(/^dn: .*/gm).sort()).toEqual(
      [group('it'), group('staff'), ann, bob].map((dn) => `dn: ${dn}`),
    );
    expect(effects).toContain(`dn: ${group('it')}\nchangetype: modify\ndelete: member\nmember: ${ann}\n`);
    expect(sideEffects.map(({ sentence }) => sentence).join(' ')).toContain('from 2 groups');
    expect(trace.filter(({ kind }) => kind === 'overlay')).toContainEqual(
      expect.objectContaining({ text: 'refint_attributes member manager', line: expect.any(Number) }),
    );
    expect(site.answer(inStaff).entries).toHaveLength(2);
  });

  it('says what takes the place of a deleted entry, and where it stays named', () => {
    const answer = smallSite('overlay refint\nrefint_attributes manager\nrefint_nothing cn=nobody').answer(
      change(ann, 'delete'),
    );
    expect(answer.sideEffects).toEqual([
      { sentence: 'Also changes a value of manager in 1 entry to cn=nobody.', entries: [bob] },
    ]);
    expect(hintsOf(answer)).toContain(`${ann} stays named in member of 2 entries.`);
  });

  it('repairs in the order in which slapd finds the entries, which changes after a deletion', () => {
    const entries = { ...account('gone'), ...account('al', { manager: ann }) };
    const lines =
      'overlay unique\nunique_uri ldap:///?manager?sub\noverlay refint\nrefint_attributes manager';
    const repaired = (...before) => {
      const site = smallSite(lines, { entries, keepsChanges: true });
      for (const question of before) site.answer(question);
      return site.answer(change(ann, 'modrdn\nnewrdn: uid=eve\ndeleteoldrdn: 1')).sideEffects[0].entries;
    };
    expect(repaired()).toEqual([person('al')]);
    expect(repaired(change(person('gone'), 'delete'))).toEqual([bob]);
  });

  it('names a group that lists the login name', () => {
    const entries = {
      ...account('cy'),
      [group('unix')]: { objectClass: 'posixGroup', gidNumber: '1', memberUid: 'cy' },
    };
    const answer = smallSite('overlay memberof', { data: 'seed', entries }).answer(memberOf(person('cy')));
    expect(hintsOf(answer)).toContain(`${group('unix')} lists login names`);
  });

  it('names the entry at which ldapadd would stop', () => {
    const load = () =>
      smallSite('overlay unique\nunique_uri ldap:///?mail?sub', {
        data: 'seed',
        entries: account('cy', { mail: 'ann@example.com' }),
      });
    expect(load).toThrow(SeedRefused);
    expect(load).toThrow(`ldapadd would stop at ${person('cy')} with 19`);
  });
});

describe('refusals', () => {
  it('names the attribute and the entry that a value clashes with', () => {
    const site = smallSite('overlay unique\nunique_uri ldap:///?mail?sub');
    const { result, refusal } = site.answer(replace(bob, 'mail', 'ANN@example.com'));
    expect(result).toBe(19);
    expect(refusal).toMatchObject({
      overlay: 'unique',
      reason: expect.stringMatching(`mail.*${ann}|${ann}.*mail`),
    });
    expect(site.answer(replace(bob, 'mail', 'bob@example.com')).result).toBe(0);
  });

  it('quotes a refused value in short, and a password not at all', () => {
    const site = smallSite('overlay constraint\nconstraint_attribute description,userPassword size 5');
    expect(site.answer(replace(bob, 'description', 'x'.repeat(500))).refusal.reason).toBe(
      `The value "${'x'.repeat(80)}…" of description is longer than 5 bytes.`,
    );
    expect(JSON.stringify(site.answer(replace(bob, 'userPassword', 'hunter2')))).not.toContain('hunter2');
  });
});

describe('password policies', () => {
  const withPolicy = (rules, { entries, ...options } = {}) =>
    smallSite(`overlay ppolicy\nppolicy_default ${POLICY}`, {
      entries: { ...policy(rules), ...entries },
      ...options,
    });
  const login = (password, time = '10:00') => ({
    kind: 'bind',
    entry: ann,
    password,
    at: `2030-01-01T${time}:00Z`,
  });
  const LOCKOUT = { pwdLockout: 'TRUE', pwdMaxFailure: '2', pwdLockoutDuration: '3600' };
  const story = [login('wrong'), login('wrong', '10:01'), login('secret', '10:02'), login('secret', '11:02')];

  it('locks an account for a while, if changes are kept', () => {
    const keeping = withPolicy(LOCKOUT, { keepsChanges: true });
    const answers = story.map((question) => keeping.answer(question));
    expect(answers.map(({ result }) => result)).toEqual([49, 49, 49, 0]);
    expect(hintsOf(answers[0])).toContain('failure 1 of 2. Failure 2 would lock the account for 1 hour.');
    expect(answers[2].refusal.reason).toContain('locked');
    const forgetting = withPolicy(LOCKOUT);
    expect(story.map((question) => forgetting.answer(question).result)).toEqual([49, 49, 0, 0]);
  });

  it('says when the named policy is not there', () => {
    const site = smallSite(`overlay ppolicy\nppolicy_default cn=polcy,${SUFFIX}`);
    expect(hintsOf(site.answer(login()))).toContain(`The policy cn=polcy,${SUFFIX} is not there`);
  });

  it('promises no result where a delay may crash 2.5', () => {
    const answer = (release) => withPolicy({ pwdMinDelay: '30' }, { release }).answer(login('wrong'));
    expect(answer('2.5').undetermined).toContain('crashes');
    expect(answer('2.6').result).toBe(49);
  });

  it('points out a misspelt password field, and a password that slapd does not check itself', () => {
    const site = withPolicy({}, { entries: account('ann', { userPassword: '{SASL}ann' }) });
    expect(site.answer({ kind: 'bind', entry: ann, pasword: 'wrong', id: 7 }).assumptions).toEqual([
      expect.stringContaining('SASL library, which is taken to work'),
      'The field pasword is not known, and is ignored. Did you mean password?',
    ]);
  });

  it('says whose login the deletion of a policy restores, and nothing about each account', () => {
    const site = withPolicy(
      { pwdMaxAge: '3600' },
      { entries: account('ann', { pwdChangedTime: '20200101000000Z' }) },
    );
    expect(hintsOf(site.answer(change(POLICY, 'delete')))).toBe(
      `This change to the policy at once restores the login of ${ann}.`,
    );
  });

  it('compares pwdAttribute only with an OID', () => {
    const compare = (value) =>
      withPolicy({}).answer({ kind: 'compare', entry: POLICY, attribute: 'pwdAttribute', value }).result;
    expect(['2.5.4.35', 'userPassword'].map(compare)).toEqual([6, 21]);
  });

  it('lets a password expire at the time asked for', () => {
    const site = withPolicy(
      { pwdMaxAge: '3600' },
      { entries: account('ann', { pwdChangedTime: '20300101093000Z' }) },
    );
    expect(site.answer(login(undefined, '10:29')).result).toBe(0);
    expect(site.answer(login(undefined, '10:31'))).toMatchObject({
      result: 49,
      summary: expect.stringContaining('expired'),
    });
  });

  it('demands the old password under pwdSafeModify', () => {
    const site = withPolicy({ pwdSafeModify: 'TRUE' });
    const ask = (more) =>
      site.answer({ kind: 'password', as: ann, entry: ann, newPassword: 'another', ...more }).result;
    expect(site.answer(replace(ann, 'userPassword', 'another', ann)).result).toBe(50);
    expect([ask({}), ask({ oldPassword: 'wrong' }), ask({ oldPassword: 'secret' })]).toEqual([50, 53, 0]);
  });

  it('says whose login a change to the policy ends', () => {
    const site = withPolicy({}, { entries: account('ann', { pwdChangedTime: '20200101000000Z' }) });
    expect(hintsOf(site.answer(replace(POLICY, 'pwdMaxAge', '3600')))).toBe(
      `This change to the policy at once expires the password of ${ann}.`,
    );
  });

  it.each([
    ['2.5', '', 'userPassword', 0],
    ['2.5', '', 'nonsense', 21],
    ['2.4', 'overlay ppolicy', 'userPassword', 0],
    ['2.4', '', 'userPassword', 21],
    ['2.4', '', '2.5.4.35', 0],
  ])('on %s with "%s", ends pwdAttribute: %s with %i', (release, lines, value, result) => {
    const add = change(
      `cn=new,${SUFFIX}`,
      `add\nobjectClass: device\nobjectClass: pwdPolicy\npwdAttribute: ${value}`,
    );
    expect(smallSite(lines, { release }).answer(add).result).toBe(result);
  });
});

it('says so where an overlay without a model could change the answer, and only there', () => {
  const rules = `access to attrs=description by * read\naccess to * by * write`;
  const site = smallSite('overlay retcode\noverlay syncprov', { rules });
  expect(site.answer(replace(ann, 'mail', 'x', bob)).undetermined).toContain('retcode overlay');
  expect(site.answer(replace(ann, 'description', 'x', bob)).result).toBe(50);
});
