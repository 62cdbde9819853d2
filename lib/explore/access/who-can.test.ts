import { expect, it } from 'vitest';
import { Identities } from '@/lib/analysis/review/identities';
import { everyConnection } from '@/lib/analysis/review/grants/survey/connection-kinds';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import { Barriers, barrierTo } from '@/lib/simulator/operations/admission';
import { Random, caseCount } from '@/testing/random';
import { COMPANY, GROUPS, PEOPLE, ROOT, SUFFIX, group, ldifOf, person } from '@/testing/simulator/company';
import { RuleGenerator } from '@/testing/simulator/rule-generator';
import { oneDatabase, simulatorOf } from '@/testing/simulator/simulator';
import { whoCanExpectation } from '../expectations';
import { whoCan } from './who-can';

const CONTRACTORS = `ou=contractors,${SUFFIX}`;
const account = (uid, more = { userPassword: 'x' }) => ({
  objectClass: 'inetOrgPerson',
  uid,
  cn: uid,
  sn: uid,
  ...more,
});
const people = ['backup', 'audit', 'agency', 'tls', 'adder', 'remover', 'joiner', 'plain'];
const SITE = {
  [SUFFIX]: { objectClass: 'domain', dc: 'example', entryUUID: '00000000-0000-4000-8000-000000000001' },
  ...Object.fromEntries(
    [PEOPLE, GROUPS, CONTRACTORS].map((dn) => [
      dn,
      { objectClass: 'organizationalUnit', ou: /=(\w+)/.exec(dn)[1] },
    ]),
  ),
  ...Object.fromEntries(people.map((uid) => [person(uid), account(uid)])),
  [person('kerberos')]: account('kerberos', {}),
  [person('portal')]: account('portal', { userPassword: 'x', authzTo: `dn.exact:${person('audit')}` }),
  [`uid=temp,${CONTRACTORS}`]: account('temp'),
  [`uid=intern,${CONTRACTORS}`]: account('intern'),
  [group('club')]: { objectClass: 'groupOfNames', cn: 'club', member: person('plain') },
};
const by = (uid) => `by dn.exact="${person(uid)}"`;
const RULES = `access to attrs=authzTo by * auth
access to dn.subtree="${CONTRACTORS}" attrs=userPassword ${by('agency')} read by * break
access to attrs=userPassword ${by('backup')} read ${by('audit')} read ${by('tls')} tls_ssf=1 read ${by('kerberos')} read
  by self =xw by anonymous auth
access to attrs=member ${by('adder')} add ${by('remover')} delete ${by('joiner')} selfwrite by users read
access to * by users read by * auth`;
const KERBEROS = `authz-regexp "^uid=([^,]+),cn=gssapi,cn=auth$" "uid=$1,${PEOPLE}"\n`;
const site = (global = KERBEROS) => simulatorOf(oneDatabase(RULES, global), ldifOf(SITE));

const ask = (simulator, access, more = {}) =>
  whoCan(simulator, { access, connection: {}, everyEntry: false, everyConnection: true, ...more });
const allowed = ({ groups }) =>
  Object.fromEntries(
    groups.flatMap(({ verdict, dns, conditions = [] }) =>
      verdict === 'allowed' ? dns.map((dn) => [dn, conditions]) : [],
    ),
  );
const hashes = { entry: '', attribute: 'userPassword', level: 'read', scope: 'all' };

it('names all five who read hashes: also in another branch, over TLS and by Kerberos', () => {
  const answer = ask(site(), hashes);
  expect(allowed(answer)).toEqual({
    [ROOT]: [],
    [person('backup')]: [],
    [person('audit')]: [],
    [person('kerberos')]: [],
    [person('tls')]: ['over TLS'],
    [person('agency')]: ['under ou=contractors'],
  });
  const listed = answer.groups.flatMap(({ dns }) => dns);
  expect(new Set(listed).size).toBe(listed.length);
  for (const { example, verdict } of answer.groups)
    expect(site().answer(example).allowed).toBe(verdict === 'allowed');
});

it('keeps to a subtree, an entry or a connection when asked to', () => {
  const names = (access, more) => Object.keys(allowed(ask(site(), { ...hashes, ...access }, more)));
  expect(names({ scope: 'sub', entry: PEOPLE })).not.toContain(person('agency'));
  expect(
    allowed(ask(site(), { ...hashes, scope: 'base', entry: `uid=temp,${CONTRACTORS}` }))[person('agency')],
  ).toEqual([]);
  expect(names({}, { everyConnection: false })).not.toContain(person('tls'));
});

it('lists a right by acting as another, and minds who authenticated', () => {
  const global = `${KERBEROS}authz-policy to\n`;
  expect(allowed(ask(site(global), hashes))[person('portal')]).toEqual(['by acting as another']);
  const real = simulatorOf(
    oneDatabase(RULES.replace(by('audit'), `by realdn.exact="${person('audit')}"`), global),
    ldifOf(SITE),
  );
  expect(allowed(ask(real, hashes))).toHaveProperty([person('audit')]);
  expect(allowed(ask(real, hashes))).not.toHaveProperty([person('portal')]);
});

it('lists those who can only add, only remove, or only add themselves to a group', () => {
  const access = { entry: group('club'), attribute: 'member', level: 'write' };
  expect(allowed(ask(site(), access))).toEqual({
    [ROOT]: [],
    [person('adder')]: ['add only'],
    [person('remover')]: ['remove only'],
    [person('joiner')]: ['own DN only'],
  });
  expect(whoCanExpectation(site(), { access, connection: {} })).toMatchObject({
    who: 'nobody',
    except: [ROOT],
  });
  expect(() => whoCanExpectation(site(), { access: hashes, connection: {} })).toThrow('one entry');
});

it('says "own entry only" for self', () => {
  expect(allowed(ask(site(), { ...hashes, level: 'write' }))[person('plain')]).toEqual(['own entry only']);
});

it('gives each identity the verdict that trying every entry and connection gives', () => {
  const random = new Random(33);
  const generator = new RuleGenerator(random);
  const directory = Object.fromEntries(Object.entries(COMPANY).filter(([dn]) => dn.endsWith(SUFFIX)));
  directory[person('bob')] = { ...directory[person('bob')], authzTo: `dn.exact:${person('cy')}` };
  const tally = { allowed: 0, denied: 0, undetermined: 0, partly: 0 };
  for (let round = 0; round < caseCount(60, 1500); round++) {
    const rules = ['access to attrs=authzTo by * auth', ...generator.rules(2, 6)].join('\n');
    const simulator = simulatorOf(oneDatabase(rules, 'authz-policy to\n'), ldifOf(directory));
    const { server, resolver } = simulator;
    const { cases } = everyConnection(server);
    const { actingAs } = new Identities(server, cases);
    const barriers = cases.map(() => new Barriers(server));
    const access = {
      entry: random.pick([PEOPLE, person('ann'), GROUPS]),
      attribute: 'entry',
      level: random.pick(['read', 'add', 'auth']),
      scope: random.pick(['base', 'sub']),
    };
    const { groups } = ask(simulator, access);
    const outcomes = (realDn, withActing) =>
      cases.flatMap((connection, index) =>
        [realDn, ...(withActing ? actingAs.targetsOf(realDn, connection) : [])].flatMap((dn) =>
          server.dataset.walk(access.entry, access.scope).map((entry) => {
            const request = {
              requester: { dn, realDn, connection },
              entry,
              attribute: resolver.attribute('entry'),
            };
            return (
              !barrierTo(access.level, barriers[index].of(request)) &&
              decideAccess(server.accessDatabaseOf(entry.normalDn), request).allows(access.level)
            );
          }),
        ),
      );
    for (const { dns, verdict, conditions, example } of groups) {
      const told = `${JSON.stringify({ access, dns, conditions })}\n${rules}`;
      if (verdict === 'allowed') expect(simulator.answer(example, { trace: false }).allowed, told).toBe(true);
      for (const dn of dns.map((each) => resolver.dn('as', each))) {
        const all = outcomes(dn, true);
        expect(verdict, told).toBe(
          all.includes(true) ? 'allowed' : all.some(Boolean) ? 'undetermined' : 'denied',
        );
        if (verdict === 'allowed' && !conditions)
          expect(
            outcomes(dn, false).every((each) => each === true),
            told,
          ).toBe(true);
        tally[conditions ? 'partly' : verdict]++;
      }
    }
  }
  expect(Math.min(tally.allowed, tally.denied, tally.partly)).toBeGreaterThan(30);
});
