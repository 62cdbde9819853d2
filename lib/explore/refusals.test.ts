import { describe, expect, it } from 'vitest';
import { withExpectation } from '@/lib/analysis/expectations/pin';
import { finish } from '@/lib/base/steps';
import { ROOT, SUFFIX, person } from '@/testing/simulator/company';
import { companySimulator, oneDatabase, simulatorOf } from '@/testing/simulator/simulator';
import { matrix } from './access/matrix';
import { subtreeAccess } from './access/subtree-access';
import { whoCan } from './access/who-can';
import { ask } from './ask';
import { expectationReport, whoCanExpectation } from './expectations';
import { mailLookup } from './mail';
import { directoryFor, viewerNotes } from './viewed-directory';

const ann = person('ann');
const mail = { entry: ann, attribute: 'mail', level: 'read' };

describe.each([
  ['require authc', 'Anonymous requests are refused.'],
  ['security ssf=128', 'ssf asks for 128'],
  ['restrict read', 'switched off'],
  ['require bind', 'must bind first', { bind: 'none' }],
])('under %s', (line, reason, connection = {}) => {
  const simulator = companySimulator(`${line}\naccess to * by * read`);
  const noted = expect.arrayContaining([expect.stringContaining(reason)]);

  it('View as lists nothing, and says why', async () => {
    expect((await directoryFor(simulator, { as: '', connection }).roots()).nodes).toEqual([]);
    expect(viewerNotes(simulator, { as: '', connection })).toEqual(noted);
  });

  it('Tree, Matrix and Who can give anonymous no read', () => {
    const tree = subtreeAccess(simulator, { as: '', attribute: 'entry', connection, dn: SUFFIX });
    expect(tree).toMatchObject({ own: 'auth', notes: noted });
    const { rows, notes } = matrix(simulator, { entry: ann, connection, everyEntry: false });
    expect([rows[0], notes]).toEqual([{ dns: [''], cells: ['auth'] }, noted]);
    const { groups } = whoCan(simulator, { access: mail, connection, everyEntry: false });
    expect(groups.find(({ dns }) => dns.includes(''))).toMatchObject({
      verdict: 'denied',
      reason: expect.stringContaining(reason),
      place: { line: 10 },
    });
  });

  it('Mail finds nothing', () => {
    const question = {
      address: 'ann@example.com',
      base: SUFFIX,
      queryFilter: '(mail=%m)',
      as: '',
      connection,
    };
    expect(mailLookup(simulator, question)).toMatchObject({
      entries: [],
      failure: expect.stringContaining(reason),
    });
  });

  it('Ask says what the rules allow, and that slapd refuses first', () => {
    expect(simulator.answer({ kind: 'access', ...mail, connection })).toMatchObject({
      allowed: true,
      obstacles: noted,
    });
  });

  it('a pin of Who can is about the rules, and it and its check say so', () => {
    const pin = whoCanExpectation(simulator, { access: mail, connection });
    expect(pin).toMatchObject({ who: 'everyone', name: expect.stringContaining('by the rules alone') });
    expect(finish(expectationReport(simulator, withExpectation(undefined, pin))).results).toMatchObject([
      { status: 'passed', message: expect.stringContaining(reason) },
    ]);
  });
});

it('nobody writes to a read-only database, not even its rootdn', () => {
  const simulator = companySimulator('readonly on\naccess to * by users write');
  const { rows } = matrix(simulator, { entry: ann, connection: {}, everyEntry: false });
  expect(rows.find(({ dns }) => dns.includes(ROOT)).cells).toEqual(['read']);
});

it('Mail says that amavis could not have bound', () => {
  const simulator = companySimulator('security simple_bind=128');
  const doubtOver = (connection) =>
    mailLookup(simulator, {
      address: 'ann@example.com',
      base: SUFFIX,
      queryFilter: '(mail=%m)',
      as: ann,
      connection,
    }).undetermined;
  expect(doubtOver({})).toContain('simple_bind asks for 128');
  expect(doubtOver({ ssf: 128 })).toBeUndefined();
});

it('Ask hints that a readable attribute is in an entry that no search returns', () => {
  const simulator = companySimulator('access to attrs=mail by * read\naccess to * by users read');
  expect(simulator.answer({ kind: 'access', ...mail }).obstacles).toEqual([
    expect.stringContaining('cannot read the entry itself'),
  ]);
  expect(simulator.answer({ kind: 'access', as: ann, ...mail }).obstacles).toBeUndefined();
  expect(whoCan(simulator, { access: mail, connection: {}, everyEntry: false }).notes).toEqual([
    expect.stringMatching(/^1 identity that can read mail cannot read the entry/),
  ]);
});

it('View as says how many entries it leaves out because they are undetermined', () => {
  const simulator = companySimulator(`access to dn.base="${ann}" by dynacl/aci read\naccess to * by * read`);
  expect(viewerNotes(simulator, { as: '', connection: {} })).toEqual([
    expect.stringMatching(/^1 entry is left out/),
  ]);
});

it('a search says that anonymous binds are off, and that its filter is misspelt', () => {
  const simulator = companySimulator('', 'disallow bind_anon\n');
  expect(ask(simulator, { kind: 'search', base: SUFFIX, filter: '(uidd=ann)' })).toMatchObject({
    summary: expect.stringContaining('The schema has no uidd'),
    assumptions: expect.arrayContaining([expect.stringContaining('disallow bind_anon')]),
  });
});

it('without any password in the dataset, a login is undetermined unless the rules deny it', () => {
  const ldif = `dn: ${SUFFIX}\nobjectClass: domain\ndc: example\n`;
  const bindUnder = (rule) => simulatorOf(oneDatabase(rule), ldif).answer({ kind: 'bind', entry: SUFFIX });
  expect(bindUnder('access to * by * auth').undetermined).toContain(
    'No entry of the dataset has a userPassword',
  );
  expect(bindUnder('access to * by * none').result).toBe(49);
});
