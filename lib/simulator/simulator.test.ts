import { describe, expect, it } from 'vitest';
import { PEOPLE, SUFFIX, group, person } from '@/testing/simulator/company';
import { companySimulator, oneDatabase, simulatorOf } from '@/testing/simulator/simulator';

const [ann, bob] = [person('ann'), person('bob')];
const read = (lines, question = {}, release = undefined) =>
  companySimulator(lines, '', release).answer({
    kind: 'access',
    as: bob,
    entry: ann,
    attribute: 'mail',
    level: 'read',
    ...question,
  });

describe('a trace', () => {
  it('has each rule and clause that was tried, with its line and reason', () => {
    const answer = read('access to attrs=cn by * read\naccess to *\n  by self write\n  by users search');
    expect(answer).toMatchObject({
      allowed: false,
      summary: `${bob} cannot read mail of ${ann}: "by users search" on line 13 gives only search.`,
      trace: [
        { line: 10, outcome: 'skipped', reason: 'It covers cn, not mail.' },
        {
          line: 11,
          outcome: 'matched',
          steps: [
            { line: 12, reason: 'The requester is not the entry itself.' },
            { line: 13, access: 'search' },
          ],
        },
      ],
    });
  });

  it('lists every check of a change, also after the first that fails', () => {
    const ldif = `dn: cn=new,${PEOPLE}\nobjectClass: device\n`;
    const { result, trace } = companySimulator('access to attrs=entry by users write').answer({
      kind: 'change',
      as: bob,
      ldif,
    });
    expect(result).toBe(50);
    expect(trace.map(({ outcome, text }) => `${outcome}: ${text}`)).toEqual([
      `failed: add on children of ${PEOPLE}`,
      `passed: add on entry of cn=new,${PEOPLE}`,
    ]);
  });

  it('never quotes a password', () => {
    const simulator = companySimulator(
      `rootpw hunter2\nsyncrepl rid=1 provider=ldap://a searchbase=${SUFFIX} bindmethod=simple binddn=${ann} credentials=hunter2`,
    );
    const answers = [
      { kind: 'bind', entry: `cn=root,${SUFFIX}` },
      { kind: 'change', as: bob, ldif: `dn: ${ann}\nchangetype: delete\n` },
    ].map((question) => simulator.answer(question));
    expect(answers.map(({ result }) => result)).toEqual([0, 53]);
    expect(JSON.stringify(answers)).not.toContain('hunter2');
  });
});

describe('what cannot be known', () => {
  it.each([
    ['access to * by dynacl/aci read', {}, 'dynacl'],
    ['access to dn.regex="(a)\\\\1" by * read', {}, 'back-reference'],
    ['access to * by sockurl="ldap://a/" read', {}, 'sockurl'],
    ['access to filter=(ou=it) by * read', { entry: person('new') }, 'no such entry'],
    ['access to * by group="cn=g,o=other" read\ndatabase ldap\nsuffix o=other', {}, 'does not cover'],
    ['acess to * by * read', {}, 'would refuse'],
  ])('is undetermined: %s', (lines, question, words) => {
    const answer = read(lines, question);
    expect(answer.undetermined).toContain(words);
    expect(answer).not.toHaveProperty('allowed');
  });

  it('does not matter where every way ends alike', () => {
    expect(
      read('access to filter=(ou=it) by users write\naccess to * by users read', { entry: person('new') }),
    ).toMatchObject({
      allowed: true,
      assumptions: [expect.stringContaining('no entry uid=new')],
    });
    expect(read('access to * by sockurl="ldapi:///" read').allowed).toBe(false);
  });

  it('names the attributes without an index, and counts what an index of fragments leaves', () => {
    const simulator = companySimulator('index objectClass eq\nindex cn sub\nsizelimit size.unchecked=3');
    const search = (filter) => simulator.answer({ kind: 'search', as: bob, base: SUFFIX, filter });
    expect(search('(mail=x)')).toMatchObject({
      result: 11,
      summary: expect.stringContaining('No index serves mail (eq)'),
    });
    expect(search('(cn=*ann)').result).toBe(0);
    expect(search('(cn=*a*)').result).toBe(11);
  });
});

describe('limits', () => {
  it('come from the line, the database, the global setting and the default, each with its source', () => {
    const simulator = companySimulator(
      `sizelimit size.prtotal=disabled\nlimits group="${group('staff')}" size.soft=10 size.hard=20`,
      'timelimit 60\n',
    );
    expect(simulator.answer({ kind: 'limits', as: bob, base: PEOPLE })).toMatchObject({
      size: { soft: 10, hard: 20, unchecked: 'unlimited', pr: 'unlimited', prtotal: 'disabled' },
      time: { soft: 60, hard: 60 },
      sources: {
        'size.soft': { source: 'limits', line: 12 },
        'size.prtotal': { source: 'database' },
        'time.hard': { source: 'global' },
        'size.pr': { source: 'default' },
      },
    });
  });
});

describe('releases', () => {
  it('2.7 lets one kind of writing be taken away alone', () => {
    const rule = 'access to * by * write continue by * -a';
    expect(['2.5', '2.7'].map((release) => read(rule, { level: 'delete' }, release).allowed)).toEqual([
      false,
      true,
    ]);
  });

  const byRelease = (lines, global, question) =>
    ['2.4', '2.5'].map((release) => companySimulator(lines, global, release).answer(question));

  it('2.4 keeps the authid-rewrite lines before an authz-regexp, even where they leave the engine off', () => {
    const mapping = `authid-rewriteMaxPasses 9\nauthz-regexp ^uid=ann, ${ann}\n`;
    const answers = byRelease('', mapping, { kind: 'identity', mechanism: 'PLAIN', user: 'ann' });
    expect(answers.map(({ dn }) => dn)).toEqual(['uid=ann,cn=plain,cn=auth', ann]);
  });

  it('2.4 counts the candidates of the whole database, however small the scope', () => {
    const answers = byRelease('sizelimit size.unchecked=9', '', {
      kind: 'search',
      base: ann,
      filter: '(sn=*)',
    });
    expect(answers.map(({ result }) => result)).toEqual([11, 0]);
  });

  it('2.4 finds no top entry of mdb to delete', () => {
    const answers = byRelease('', '', { kind: 'change', ldif: `dn: ${SUFFIX}\nchangetype: delete`, as: ann });
    expect(answers.map(({ result }) => result)).toEqual([32, 50]);
  });
});

describe('a search', () => {
  it('gives values that are not UTF-8 in base64', () => {
    const simulator = simulatorOf(
      oneDatabase(''),
      `dn: ${SUFFIX}\nobjectClass: domain\nuserPassword:: /w==\n`,
    );
    expect(simulator.answer({ kind: 'search', base: SUFFIX, attributes: ['userPassword'] }).entries).toEqual([
      { dn: SUFFIX, attributes: { userPassword: [{ base64: '/w==' }] } },
    ]);
  });
});

describe('a bad question', () => {
  it.each([
    [{ kind: 'guess' }, { field: 'kind' }],
    [{ kind: 'access', entry: ann, level: 'peek' }, { field: 'level' }],
    [{ kind: 'access', entry: ann, level: 'read', attribute: 'colour' }, { field: 'attribute' }],
    [
      { kind: 'access', as: 'uid=a,,', entry: ann, level: 'read' },
      { field: 'as', start: 6 },
    ],
    [{ kind: 'search', base: SUFFIX, filter: '(&(cn=a)' }, { field: 'filter' }],
    [{ kind: 'bind', entry: ann, connection: { sff: 1 } }, { field: 'connection' }],
  ])('%j', (question, problem) => {
    expect(() => companySimulator('').answer(question)).toThrow(expect.objectContaining(problem));
  });
});

it('searches from the default base when the base is empty', () => {
  const simulator = companySimulator('', `defaultsearchbase ${PEOPLE}\n`);
  expect(simulator.answer({ kind: 'search', base: '', filter: '(uid=bob)' })).toMatchObject({
    result: 0,
    entries: [{ dn: person('bob') }],
  });
});

it('finds the database of a DN among very many', () => {
  const database = (suffix, level) =>
    `database mdb\nsuffix "${suffix}"\ndirectory /tmp\naccess to * by * ${level}\n`;
  const tenants = Array.from({ length: 40 }, (_, number) =>
    database(`o=t${number},o=all`, number === 7 ? 'write' : 'auth'),
  );
  const simulator = simulatorOf(`include core.schema\n${tenants.join('')}${database('o=all', 'none')}`, '');
  const may = (entry, level) => simulator.answer({ kind: 'access', entry, level }).allowed;
  expect([
    may('cn=a,o=t7,o=all', 'write'),
    may('o=t8,o=all', 'write'),
    may('o=t8,o=all', 'auth'),
    may('o=t99,o=all', 'auth'),
  ]).toEqual([true, false, true, false]);
});

it('does not guess whether a group of the wrong class counts for its own entry in a search', () => {
  const simulator = companySimulator(`access to * by group="${group('role')}" none by * read`);
  const search = (base, scope) => simulator.answer({ kind: 'search', as: bob, base, scope });
  expect(search(group('role'), 'base').result).toBe(32);
  expect(search(SUFFIX, 'sub').undetermined).toContain('is no groupOfNames');
});
