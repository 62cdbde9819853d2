// Clauses that hold on some entries only. The search must not take those entries for all.
import { expect, test } from 'vitest';
import { loadConfigFromText } from '@/lib/config/load';
import { createSimulator } from '@/lib/simulator/simulator';
import { Random, caseCount } from '@/testing/random';
import {
  BY_ADMINS,
  BY_HELPDESK,
  MAIL,
  PASSWORDS,
  RESETS,
  names,
  sentences,
  site,
} from '@/testing/review/help-desk-site';
import { gainBySingleWrite } from '@/testing/review/single-writes';
import { textWithFix, waysOf } from '@/testing/review/ways';
import { type Directory, group, person } from '@/testing/simulator/company';
import { account } from '@/testing/simulator/overlays/small-site';

const LONG = 600_000;
const membersOf = (cn) => `set="this & [${group(cn)}]/member"`;

test('the edit that closes one way leaves the others listed', () => {
  const before = site(
    [RESETS, MAIL, `access to attrs=sn by dn.exact="${person('boss')}" write by users read`],
    {
      ...names('admins', 'ann', 'bob'),
      ...account('bob'),
    },
  );
  const fix = waysOf(before).paths.find(({ sentence }) => sentence.includes('cn=admins'))?.closing?.fix;
  if (!fix) expect.fail('There is no edit.');
  const text = textWithFix(before.server.config, fix);
  expect(text).toContain('set=');
  const after = createSimulator(loadConfigFromText(text, '2.6'), before.exported);
  expect(waysOf(after).paths.map(({ gains }) => gains.as)).toEqual([person('boss')]);
});

test('a right on the members of one group alone is a way', () => {
  const resets = RESETS.replace('=xw', `${membersOf('admins')} =xw`);
  expect(sentences([resets, MAIL])).toEqual([expect.stringContaining('set the password of uid=boss')]);
});

test('one who has a right on the first entries already gains it on the others', () => {
  const managed = { manager: person('desk') };
  const rules = [RESETS, `access to attrs=mail by dnattr=manager read ${BY_ADMINS} read by * none`];
  const entries = ['ann', 'bob', 'desk', 'desk2'].map((uid) => account(uid, managed));
  const others = [account('boss', managed), account('last')];
  const { paths } = waysOf(
    site(rules, Object.assign({}, ...entries, ...others) as Directory),
    person('desk'),
  );
  expect(paths.map(({ gains }) => gains.entry)).toContain(person('last'));
});

const UIDS = ['ann', 'bob', 'boss', 'desk', 'desk2', 'eve', 'fay', 'gus', 'hal'];
const EXCEPTIONS = [
  membersOf('admins'),
  membersOf('staff'),
  'set="this/ou & [a]"',
  'set="this/ou & user/ou"',
  'set="this/manager/manager & user"',
  'set="this/owner/ou & [a]"',
  'dnattr=manager',
  'dnattr=owner',
  'self',
];

function randomEntries(random: Random): Directory {
  const [usual, other] = random.shuffle(UIDS).map(person);
  const somebody = () => (random.chance(0.75) ? usual : other) ?? '';
  const people = UIDS.map((uid) =>
    account(uid, { ou: random.chance(0.75) ? 'a' : 'b', manager: somebody() }),
  );
  const groups = ['staff', 'it', 'admins', 'helpdesk'].map((cn) => ({
    [group(cn)]: {
      objectClass: 'groupOfNames',
      cn,
      owner: somebody(),
      member: random.some(UIDS, 1, 5).map(person),
    },
  }));
  return Object.assign({}, ...people, ...groups) as Directory;
}

function randomRules(random: Random): string[] {
  const clauses = (who, more, less) =>
    random.pick([
      `${who} ${more}`,
      `${who} ${random.pick(EXCEPTIONS)} ${more}`,
      `${who} ${random.pick(EXCEPTIONS)} ${less} ${who} ${more}`,
      `by ${random.pick(EXCEPTIONS)} ${random.pick([less, more])} ${who} ${more}`,
    ]);
  const opening = random.pick([
    [`access to attrs=userPassword by anonymous auth ${clauses(BY_HELPDESK, '=xw', '=x')}`],
    [PASSWORDS, `access to attrs=member ${clauses(BY_HELPDESK, 'write', 'read')} by users read`],
  ]);
  return [...opening, `access to attrs=mail ${clauses(BY_ADMINS, 'read', 'none')}`];
}

test('under clauses with exceptions, whoever gains by a single write has a way', { timeout: LONG }, () => {
  const random = new Random(8);
  let gainers = 0;
  for (let round = 0; round < caseCount(25, 1000); round++) {
    const [rules, entries] = [randomRules(random), randomEntries(random)];
    const simulator = site(rules, entries);
    const listed = waysOf(simulator).paths.flatMap(({ steps, identities }) =>
      steps.length === 1 ? identities : [],
    );
    const groups = Object.keys(entries).filter((dn) => dn.startsWith('cn='));
    for (const from of [entries[group('helpdesk')]?.member ?? []].flat()) {
      const gain = gainBySingleWrite(simulator, from, UIDS.map(person), groups);
      if (!gain) continue;
      gainers++;
      expect.soft(listed, `${round}\n${JSON.stringify(gain)}\n${rules.join('\n')}`).toContain(from);
    }
  }
  expect(gainers).toBeGreaterThan(0);
  if (process.env.CONFORMANCE) console.log({ gainers });
});
