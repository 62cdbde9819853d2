import { describe, expect, test } from 'vitest';
import { finish } from '@/lib/base/steps';
import { STORED_LIMITS } from '@/lib/traffic/limits';
import { maskTraffic } from '@/lib/traffic/mask';
import { bindLines, entryRequestLines, logOf, searchLines, trafficOf } from '@/testing/log-text';
import { COMPANY, PEOPLE, SUFFIX, group, ldifOf, person } from '@/testing/simulator/company';
import { companySimulator, oneDatabase, simulatorOf } from '@/testing/simulator/simulator';
import { readExpectations } from '../expectations/read';
import { runExpectations } from '../expectations/run';
import { computeImpact } from '../impact/impact';
import { impactAsMarkdown, impactAsText } from '../impact/report';
import { clauseUsage } from './clause-usage';
import { pinClient } from './pin-client';
import { replayTraffic } from './replay';

const [ANN, BOB] = [person('ann'), person('bob')];
const LOGIN = 'access to attrs=userPassword by self write by anonymous auth\n';
const OPEN = `${LOGIN}access to * by users write`;
/** The rule stands on line 11. */
const withRule = (rule) => `${LOGIN}access to ${rule}\naccess to * by users write`;
const NO_MAIL = withRule('attrs=mail by * none');

const lookup = (name, more) =>
  searchLines(PEOPLE, `(mail=${name}@example.com)`, { attributes: 'cn uid', ...more });
const asAnn = (...requests) => logOf([bindLines(ANN), ...requests]);

async function replayOf(log, after, before = OPEN, options = {}) {
  const simulators = { before: companySimulator(before), after: companySimulator(after) };
  return finish(replayTraffic(simulators, await trafficOf(log, options)));
}

const sentencesOf = ({ clients }) =>
  clients.flatMap(({ findings }) => findings.map(({ sentence }) => sentence));
const effectsOf = ({ clients }) => clients.flatMap(({ findings }) => findings.map(({ effect }) => effect));

describe('searches', () => {
  test('names the client, the kind of request and the line', async () => {
    const replay = await replayOf(
      asAnn(lookup('bob'), lookup('bob'), lookup('nobody', { entries: 0 })),
      NO_MAIL,
    );
    expect(replay).toMatchObject({
      summary: 'This breaks 1 logged client: uid=ann.',
      fit: { compared: 4, reproduced: 4 },
      clients: [
        {
          isBroken: true,
          findings: [{ example: { before: { entries: 1 }, after: { result: 0, entries: 0 } } }],
        },
      ],
    });
    expect(sentencesOf(replay)).toEqual(['2 searches for `(mail=…)` would find nothing. Line 11 decides.']);
  });

  test.each([
    [withRule('attrs=cn by * search'), 'would no longer get `cn`. Line 11 decides.'],
    [
      withRule(`dn.base="${PEOPLE}" by * disclose`),
      'would fail with 50 (insufficient access rights). Line 11 decides.',
    ],
    [withRule(`attrs=uid by peername.ip=10.0.0.8 read`), 'would no longer get `uid`. Line 11 decides.'],
    [`${OPEN}\nrestrict search`, 'would fail with 53 (unwilling to perform). Line 12 decides.'],
  ])('%s', async (after, words) => {
    expect(sentencesOf(await replayOf(asAnn(lookup('bob')), after))).toEqual([
      `1 search for \`(mail=…)\` ${words}`,
    ]);
  });

  test('a gain breaks nobody, and a harmless edit changes nothing', async () => {
    const gain = await replayOf(asAnn(lookup('bob', { entries: 0 })), OPEN, NO_MAIL);
    expect(gain.clients).toMatchObject([{ isBroken: false, findings: [{ effect: 'more' }] }]);
    const harmless = await replayOf(asAnn(lookup('bob')), withRule('attrs=title by * none'));
    expect(harmless.summary).toBe('No answer changes for the 2 logged requests.');
  });

  test('where the dataset lacks what a client found, no change is no comfort', async () => {
    expect((await replayOf(asAnn(lookup('newcomer')), NO_MAIL)).summary).toBe(
      'No logged request is known to change. The dataset fits uid=ann badly, so a loss there may not show.',
    );
  });

  test('no rule is blamed for what an overlay took away', async () => {
    const ldif = ldifOf({
      ...COMPANY,
      [group('all')]: {
        objectClass: 'groupOfURLs',
        cn: 'all',
        memberURL: `ldap:///${PEOPLE}??one?(uid=bob)`,
      },
    });
    const [before, after] = ['\noverlay dynlist\ndynlist-attrset groupOfURLs memberURL member', ''].map(
      (lines) => simulatorOf(oneDatabase(OPEN + lines), ldif),
    );
    const traffic = await trafficOf(asAnn(searchLines(SUFFIX, '(objectClass=*)')));
    expect(sentencesOf(finish(replayTraffic({ before, after }, traffic)))).toEqual([
      '1 search for `(objectClass=*)` would lose values of `member`.',
    ]);
  });

  test('a count from a sample says so', async () => {
    const log = asAnn(...['ann', 'bob', 'cy'].map((name) => lookup(name)));
    const replay = await replayOf(log, NO_MAIL, OPEN, { limits: { ...STORED_LIMITS, samplesPerShape: 1 } });
    expect(sentencesOf(replay)[0]).toMatch(/^About 3 searches/);
    expect(replay.notes).toContainEqual(expect.stringContaining('1 request is judged by others'));
  });

  const three = (entries, err = 0) => searchLines(PEOPLE, '(|(uid=ann)(uid=bob)(uid=cy))', { entries, err });
  const PAGING = `${OPEN}\nlimits users size=2 size.prtotal=unlimited`;

  test('pages show paging, which only the limits on paging break', async () => {
    const log = asAnn(three(2), lookup('bob'), three(1));
    const kept = await replayOf(log, PAGING.replace('size=2', 'size=1'), PAGING);
    expect(kept).toMatchObject({ clients: [], fit: { compared: 4, reproduced: 4 } });
    expect(kept.notes.filter((note) => note.includes('paging for uid=ann'))).toHaveLength(1);
    const cut = await replayOf(log, PAGING.replace('unlimited', '2'), PAGING);
    expect(sentencesOf(cut)).toEqual([
      expect.stringMatching(/^2 searches .* cut off by a size limit. Line 12/),
    ]);
  });

  test('a repeated search on a dataset that has grown is not taken for a paged one', async () => {
    expect((await replayOf(asAnn(three(2), three(2)), OPEN)).fit).toEqual({ compared: 3, reproduced: 1 });
  });

  test("a result that is cut off early shows the client's own limit", async () => {
    const replay = await replayOf(asAnn(three(1, 4)), `${OPEN}\nsizelimit 2`);
    expect(replay).toMatchObject({ clients: [], fit: { compared: 2, reproduced: 2 } });
  });

  test('what the log lacks is undetermined, unless the change cannot touch it', async () => {
    const cut = asAnn(lookup('bob')).split('\n').slice(4).join('\n');
    const secret = asAnn(searchLines(PEOPLE, '(&(uid=ann)(userPassword=x))'));
    expect(sentencesOf(await replayOf(cut, NO_MAIL))).toEqual([
      expect.stringContaining('who asked is not known'),
    ]);
    expect(effectsOf(await replayOf(cut, `${OPEN}\nindex mail eq`))).toEqual([]);
    expect(effectsOf(await replayOf(secret, OPEN.replace('self write', 'self auth')))).toEqual([
      'undetermined',
    ]);
  });

  test('without an address, an answer counts only if every address gets it', async () => {
    const log = asAnn(lookup('bob')).replace(/.*ACCEPT.*\n/, '');
    const office = withRule('attrs=mail by peername.ip=10.0.0.7 read');
    expect(effectsOf(await replayOf(log, office))).toEqual(['undetermined']);
    expect(effectsOf(await replayOf(log, NO_MAIL, office))).toEqual(['finds-nothing']);
  });
});

describe('binds', () => {
  const NO_LOGIN = OPEN.replace('anonymous auth', 'anonymous none');

  test('a login that fails takes its requests with it, and a wrong password stays wrong', async () => {
    const replay = await replayOf(logOf([bindLines(ANN), lookup('bob')], [bindLines(BOB, 49)]), NO_LOGIN);
    expect(effectsOf(replay)).toEqual(['cannot-log-in', 'refused']);
    expect(sentencesOf(replay)[1]).toContain('would never be sent, since the bind before them fails with 49');
  });

  test('that holds also for somebody whom the dataset lacks', async () => {
    const replay = await replayOf(logOf([bindLines(person('new'))]), NO_LOGIN);
    expect(replay).toMatchObject({
      fit: { reproduced: 0 },
      clients: [{ findings: [{ effect: 'cannot-log-in' }] }],
    });
  });

  test('a bind that the rules refused may have had the right password', async () => {
    expect(effectsOf(await replayOf(logOf([bindLines(BOB, 49)]), OPEN, NO_LOGIN))).toEqual(['undetermined']);
  });

  test('a SASL name that maps to another identity asks as that one', async () => {
    const bind = [
      'BIND dn="" method=163',
      'BIND authcid="ann" authzid="ann"',
      `BIND dn="${ANN}" mech=GSSAPI bind_ssf=56 ssf=56`,
      'RESULT tag=97 err=0 text=',
    ];
    const rules = withRule(`attrs=mail by dn.exact="${ANN}" read`);
    const mapped = (dn) => companySimulator(rules, `authz-regexp "^uid=([^,]+),.*cn=auth$" "${dn}"\n`);
    const simulators = { before: mapped(person('$1')), after: mapped(BOB) };
    expect(
      effectsOf(finish(replayTraffic(simulators, await trafficOf(logOf([bind, lookup('bob')]))))),
    ).toEqual(['finds-nothing']);
  });
});

describe('requests whose values the log lacks', () => {
  const modify = entryRequestLines('MOD', BOB, 'title');
  const member = entryRequestLines('MOD', group('staff'), 'member');
  test.each([
    ['no access is left', modify, withRule('attrs=title by * read'), ['refused']],
    ['only adding is left', modify, withRule('attrs=title by * add'), ['undetermined']],
    ['only its own DN is left', member, withRule('attrs=member by users selfwrite'), ['undetermined']],
    ['some values are left', modify, withRule('attrs=title val=Boss by * read'), ['undetermined']],
    ['another attribute changes', modify, NO_MAIL, []],
    ['the database is read-only', modify, `${OPEN}\nreadonly on`, ['refused']],
    [
      'a constraint is added',
      modify,
      `${OPEN}\noverlay constraint\nconstraint_attribute title size 3`,
      ['undetermined'],
    ],
    [
      'the parent is closed to an add',
      entryRequestLines('ADD', person('new')),
      withRule('attrs=children by * read'),
      ['refused'],
    ],
    [
      'a deleted entry is gone',
      entryRequestLines('DEL', person('old')),
      withRule('attrs=entry by * read'),
      ['refused'],
    ],
    [
      'a rename may be a move',
      entryRequestLines('MODRDN', BOB),
      withRule(`dn.base="${SUFFIX}" attrs=children by * read`),
      ['undetermined'],
    ],
    ['a compare is denied', entryRequestLines('CMP', BOB, 'mail', 6), NO_MAIL, ['refused']],
  ])('%s', async (_, request, after, effects) => {
    expect(effectsOf(await replayOf(asAnn(request), after))).toEqual(effects);
  });
});

test('it leads the impact, and logged text stays text', async () => {
  const traffic = await trafficOf(logOf([bindLines('cn=[a](b),o=x'), lookup('bob')]));
  const simulators = { before: companySimulator(OPEN), after: companySimulator(NO_MAIL) };
  const impact = finish(computeImpact(simulators, { traffic }));
  expect(impactAsText(impact)).toMatch(
    /^This breaks 1 logged client[^]*Line 11 decides[^]*1 directive changed/,
  );
  expect(impactAsMarkdown(impact)).toMatch(/^### Logged clients[^]*### Access impact/);
  expect(impactAsMarkdown(impact)).not.toContain('[a](b)');
  expect(finish(replayTraffic(simulators, maskTraffic(traffic))).summary).toContain('hidden from viewers');
});

test('each clause counts the requests that it took part in, also by passing them on', async () => {
  const simulator = companySimulator(withRule('attrs=mail by self write by * break'));
  const { clauses } = finish(clauseUsage(simulator, await trafficOf(asAnn(lookup('bob'), lookup('cy')))));
  expect(clauses.map(({ line, requests }) => [line, requests])).toEqual([
    [10, 0],
    [10, 1],
    [11, 0],
    [11, 2],
    [12, 2],
  ]);
});

test('a pinned client holds until it is broken, and a search that found nothing is not pinned', async () => {
  const log = asAnn(lookup('bob'), lookup('hunter2', { entries: 0 }), entryRequestLines('MOD', BOB, 'mail'));
  const [client] = (await trafficOf(log)).clients;
  const { text, added } = pinClient(companySimulator(OPEN), client, undefined);
  const statusesUnder = (rules) =>
    finish(runExpectations(companySimulator(rules), readExpectations(text).expectations)).map(
      ({ status }) => status,
    );
  expect(added).toBe(3);
  expect(text).not.toContain('hunter2');
  expect(text).toContain('finds 1 entry, from 10.0.0.7\n');
  expect(statusesUnder(OPEN)).toEqual(['passed', 'passed', 'passed']);
  expect(statusesUnder(NO_MAIL).sort()).toEqual(['failed', 'failed', 'passed']);
  expect(pinClient(companySimulator(OPEN), client, text)).toMatchObject({ text, added: 0 });
});

test('a deleted entry is pinned as the access to delete it, and what is not pinned is named', async () => {
  const [client] = (await trafficOf(asAnn(entryRequestLines('DEL', person('gone')), lookup('newcomer'))))
    .clients;
  const { text, notes } = pinClient(companySimulator(OPEN), client, undefined);
  expect(text).toContain('can delete children of ou=people');
  expect(text).not.toContain('noSuchObject');
  expect(notes).toEqual([expect.stringContaining('1 search for `(mail=…)`')]);
  const { expectations } = readExpectations(text);
  const statuses = finish(runExpectations(companySimulator(OPEN), expectations)).map(({ status }) => status);
  expect(new Set(statuses)).toEqual(new Set(['passed']));
});
