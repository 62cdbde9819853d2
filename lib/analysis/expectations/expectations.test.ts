import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { finish } from '@/lib/base/steps';
import { PEOPLE, SUFFIX, group, person } from '@/testing/simulator/company';
import { companySimulator } from '@/testing/simulator/simulator';
import { jsonSchema } from './format';
import { pinFor, withExpectation } from './pin';
import { readExpectations } from './read';
import { runExpectations } from './run';

const simulator = companySimulator(`access to attrs=userPassword
  by self read
  by dn.exact="${person('cy')}" read
  by anonymous auth
access to attrs=title by dynacl/aci read
access to *
  by group="${group('staff')}" write
  by users read
limits dn.exact="${person('cy')}" size=unlimited`);

function results(text) {
  const { expectations, problems } = readExpectations(text);
  expect(problems).toEqual([]);
  return finish(runExpectations(simulator, expectations));
}

const run = (expectation) => results(stringify({ expectations: [{ name: 'x', ...expectation }] }))[0];

describe('expectations', () => {
  it.each([
    ['passed', { who: 'nobody', except: ['self', person('cy')], can: 'read', attribute: 'userPassword' }],
    ['failed', { who: 'nobody', except: 'self', can: 'read', attribute: 'userPassword' }],
    ['failed', { who: 'everyone', except: person('cy'), cannot: 'read', attribute: 'userPassword' }],
    ['passed', { who: 'self', can: 'read', attribute: ['userPassword', 'mail'], of: { subtree: PEOPLE } }],
    [
      'passed',
      { who: { group: group('staff') }, can: 'write', attribute: 'mail', of: { group: group('dynamic') } },
    ],
    ['failed', { who: { subtree: PEOPLE }, can: 'write', attribute: 'mail', of: person('ann') }],
    ['passed', { who: 'anonymous', cannot: 'search', attribute: 'mail' }],
    ['passed', { who: 'users', can: 'read', of: { subtree: SUFFIX } }],
    ['passed', { who: 'cn=no entry,dc=elsewhere', can: 'read', of: SUFFIX }],
    ['undetermined', { who: 'anonymous', cannot: 'read', attribute: 'title' }],
    ['undetermined', { who: { group: group('missing') }, cannot: 'read' }],
    ['undetermined', { who: 'anonymous', cannot: 'read', of: person('missing') }],
    ['undetermined', { who: 'anonymous', except: 'everyone', cannot: 'read' }],
    [
      'passed',
      { ask: { kind: 'limits', as: person('cy'), base: SUFFIX }, expect: { size: { soft: 'unlimited' } } },
    ],
    [
      'failed',
      {
        who: { group: group('it') },
        ask: { kind: 'limits', base: SUFFIX },
        expect: { size: { soft: 'unlimited' } },
      },
    ],
    ['passed', { who: [person('ann'), person('bob')], ask: { kind: 'bind' }, expect: { result: 0 } }],
    [
      'passed',
      { ask: { kind: 'search', as: person('ann'), base: PEOPLE, filter: '(ou=it)' }, expect: { count: 3 } },
    ],
  ])('%s: %j', (status, expectation) => expect(run(expectation).status).toBe(status));

  it('blames the clause, and gives a counter-example', () => {
    expect(
      run({ who: 'nobody', except: 'self', can: 'read', attribute: 'userPassword', of: { subtree: PEOPLE } }),
    ).toMatchObject({
      line: 2,
      blame: { file: 'slapd.conf', line: 12 },
      counterExample: { question: { as: person('cy') }, answer: { allowed: true } },
      message: expect.stringContaining('one of 9 such cases'),
    });
  });

  it.each([
    ['expectations:\n  - name: a\n   who: b', 3, ''],
    ['expectations:\n  - name: a\n    who: users\n    can: raed', 4, 'can: '],
    ['expectations:\n  - name: a\n    who: users\n    can: read\n    atribute: cn', 5, 'no field "atribute"'],
    ['expectations:\n  - name: a\n    who: users', 2, 'either can or cannot'],
    [
      'expectations:\n  - name: a\n    ask:\n      kind: bind\n      entry: 7\n    expect: {result: 0}',
      5,
      'entry',
    ],
    [
      'expectations:\n  - name: a\n    ask: {kind: bind, entry: ""}\n    expect:\n      allowed: true',
      5,
      'result',
    ],
    ['\nversion: 2', 2, 'version'],
  ])('reports the line of a mistake: %j', (text, line, words) => {
    expect(readExpectations(text).problems[0]).toMatchObject({
      line,
      message: expect.stringContaining(words),
    });
  });

  it('pins an answer of every kind, keeping comments and leaving out passwords', () => {
    const as = person('ann');
    const questions = [
      { kind: 'access', as: '', entry: as, attribute: 'mail', level: 'read' },
      { kind: 'access', as, entry: as, attribute: 'mail', value: 'a: #b', level: 'write' },
      { kind: 'bind', entry: as },
      { kind: 'compare', as, entry: as, attribute: 'sn', value: 'ann' },
      { kind: 'search', as, base: PEOPLE, attributes: ['cn'] },
      {
        kind: 'change',
        as,
        ldif: `dn: ${as}\nchangetype: modify\nreplace: userPassword\nuserPassword: hunter2\n`,
      },
      { kind: 'limits', as, base: SUFFIX },
      { kind: 'identity', mechanism: 'PLAIN', user: 'ann' },
      { kind: 'proxy', as, to: 'u:bob' },
    ];
    const text = questions.reduce(
      (before, question) =>
        withExpectation(before, pinFor(simulator, question, simulator.answer(question)).pin),
      '# Ours\nexpectations:\n',
    );
    expect(results(text).map(({ status }) => status)).toEqual(questions.map(() => 'passed'));
    expect(text).toContain('# Ours');
    expect(text).not.toContain('hunter2');
  });

  it('has a published JSON Schema that is current', () => {
    expect(JSON.parse(readFileSync('public/expectations.schema.json', 'utf8'))).toEqual(jsonSchema());
  });
});
