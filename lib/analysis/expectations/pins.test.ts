import { describe, expect, it } from 'vitest';
import { finish } from '@/lib/base/steps';
import { GROUPS, PEOPLE, SUFFIX, person } from '@/testing/simulator/company';
import { companySimulator } from '@/testing/simulator/simulator';
import { pinFor, withExpectation } from './pin';
import { readExpectations } from './read';
import { runExpectations } from './run';

const [ann, bob, cy] = ['ann', 'bob', 'cy'].map(person);
const MAPPING = `authz-regexp uid=([^,]*),cn=plain,cn=auth ldap:///${PEOPLE}??one?(uid=$1)\n`;
// The first two rules deny something in every search, and are never to blame.
const RULES = `access to dn.base="${ann}" by * none
access to attrs=title by * none
#
access to attrs=userPassword by anonymous auth
access to * by users read by anonymous auth`;
const simulator = companySimulator(RULES, MAPPING);
const search = (filter, attributes, base = PEOPLE) => ({ kind: 'search', as: ann, base, filter, attributes });
const pin = (question, text) =>
  withExpectation(text, pinFor(simulator, question, simulator.answer(question)).pin);

/** Pins an answer, puts `line` among the rules, and gives the status and the line that is blamed. */
function afterAdding(line, question, global = MAPPING, text = pin(question)) {
  const changed = companySimulator(RULES.replace('#', line), global);
  const [{ status, blame, message }] = finish(runExpectations(changed, readExpectations(text).expectations));
  return {
    status,
    message,
    blamed: blame && changed.server.config.files[0].text.split('\n')[blame.line - 1],
  };
}

describe('a broken pin blames the line that broke it', () => {
  it.each([
    ['access to attrs=userPassword by users read', search('(uid=*)', [])],
    ['access to attrs=mail by * none', search('(uid=*)', ['cn', 'mail'])],
    [`access to dn.base="${bob}" attrs=mail by * none`, search('(uid=*)', ['mail'])],
    [`access to dn.base="${bob}" attrs=entry by * none`, search('(uid=*)', ['cn'])],
    ['access to attrs=uid by * none', search('(uid=*)', ['cn'])],
    [`access to dn.one="${GROUPS}" by * none`, search('(objectClass=*)', ['1.1'], GROUPS)],
    ['limits users size=2', search('(uid=*)', ['cn'])],
    ['restrict search', search('(uid=*)', ['cn'])],
    ['access to attrs=userPassword by * none', { kind: 'bind', entry: cy }],
    ['access to attrs=uid by * none', { kind: 'identity', mechanism: 'PLAIN', user: 'bob' }],
    ['access to attrs=sn by * none', { kind: 'compare', as: ann, entry: bob, attribute: 'sn', value: 'bob' }],
    ['timelimit 5', { kind: 'limits', as: ann, base: SUFFIX }],
  ])('%s', (line, question) => {
    expect(afterAdding('#', question).status).toBe('passed');
    expect(afterAdding(line, question)).toMatchObject({ status: 'failed', blamed: line });
  });

  it('or none, if that line is gone', () => {
    const login = { kind: 'identity', mechanism: 'PLAIN', user: 'bob' };
    expect(afterAdding('#', login, '')).toMatchObject({ status: 'failed', blamed: undefined });
  });

  it('also where it has only a count, which is then all that it demands', () => {
    const question = search('(uid=*)', []);
    const old = withExpectation('', { name: 'x', ask: question, expect: { result: 0, count: 5 } });
    expect(afterAdding('access to attrs=mail by * none', question, MAPPING, old).status).toBe('passed');
    const line = `access to filter=(manager=*) attrs=entry by * none`;
    expect(afterAdding(line, question, MAPPING, old)).toMatchObject({ status: 'failed', blamed: line });
  });
});

it.each([['(uid=*)'], ['(!(objectClass=referral))']])(
  'a search for %s notices as many other entries',
  (filter) => {
    const hiding = (dn) => companySimulator(`access to dn.base="${dn}" by * none\naccess to * by * read`);
    const question = search(filter, ['1.1'], SUFFIX);
    const text = withExpectation('', pinFor(simulator, question, hiding(cy).answer(question)).pin);
    const statusWith = (dn) =>
      finish(runExpectations(hiding(dn), readExpectations(text).expectations))[0].status;
    expect([statusWith(cy), statusWith(bob)]).toEqual(['passed', 'failed']);
  },
);

it('pins get names that tell them apart', () => {
  const change = (attribute) => `dn: ${bob}\nchangetype: modify\nreplace: ${attribute}\n${attribute}: x\n`;
  const questions = [
    search('(uid=cy)', ['cn']),
    search('(uid=bob)', ['cn']),
    { kind: 'change', as: ann, ldif: change('sn') },
    { kind: 'limits', as: ann, base: SUFFIX },
    { kind: 'bind', entry: cy },
    { kind: 'bind', entry: cy, connection: { ssf: 128 } },
    { kind: 'identity', mechanism: 'PLAIN', user: 'bob' },
    { kind: 'access', entry: `ou=x,${PEOPLE}`, level: 'read' },
    { kind: 'access', entry: `ou=x,${GROUPS}`, level: 'read' },
  ];
  const text = questions.reduce((before, question) => pin(question, before), '');
  expect(readExpectations(text).expectations.map(({ expectation }) => expectation.name)).toEqual([
    'A search by uid=ann for (uid=cy) under ou=people, asking for cn, finds 1 entry',
    'A search by uid=ann for (uid=bob) under ou=people, asking for cn, finds 1 entry',
    'A modify of sn in uid=bob by uid=ann ends with insufficientAccessRights',
    'The limits of uid=ann under dc=example',
    'A bind as uid=cy ends with success',
    'A bind as uid=cy ends with success, with ssf=128',
    'bob signs in by PLAIN as uid=bob',
    'anonymous cannot read entry of ou=x',
    'anonymous cannot read entry of ou=x (2)',
  ]);
  expect(() => pin(questions.at(-1), text)).toThrow('pinned already');
});

it.each([
  search('(userPassword=hunter2)', []),
  { kind: 'bind', entry: cy, password: 'hunter2' },
  { kind: 'password', as: cy, newPassword: 'hunter2' },
])('a $kind with a password is not pinned', (question) => {
  expect(pinFor(simulator, question, simulator.answer(question))).toEqual({
    whyNoPin: expect.stringContaining('cannot be pinned'),
  });
});

it.each([
  ['expectations: 3', 'expectations: Give a list.'],
  ['expectations:\n  - who: users\n    can: read', 'name: This is missing. Give text.'],
  [
    'expectations:\n  - {name: a, ask: {kind: search}, expect: {count: 1}}',
    'base: This is missing. Give text.',
  ],
  [
    'expectations:\n  - {name: a, ask: {kind: search, base: ""}, expect: {attributes: 3}}',
    'attributes: Give a list.',
  ],
])('words the mistake in %j itself', (text, message) => {
  expect(readExpectations(text).problems).toMatchObject([{ message }]);
});
