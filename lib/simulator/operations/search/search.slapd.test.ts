import { expect, it } from 'vitest';
import { DEREF_MODES } from '@/lib/ldap/dataset/aliases';
import { Random, caseCount } from '@/testing/random';
import { PASSWORD, SUFFIX, ldifOf } from '@/testing/simulator/company';
import { expectAgreement } from '@/testing/simulator/disagreement';
import {
  INDEXED_SCHEMA,
  READERS,
  randomFilter,
  randomIndexes,
  randomSite,
} from '@/testing/simulator/index-generator';
import { askSlapd, withSlapd } from '@/testing/simulator/live';
import { LiveClient } from '@/testing/simulator/overlays/client';
import { simulatorOf } from '@/testing/simulator/simulator';
import { RELEASE, configPreamble, withSlapdFolder } from '@/testing/slapd';

const SCOPES = ['sub', 'sub', 'one', 'children'];

/** Loads a random site with random indexes, and hands over a function that checks one search on it. */
function onRandomSite(random, { lines = '', backend = 'mdb' }, tally, use) {
  return withSlapdFolder(async (folder) => {
    const site = randomSite(random);
    const indexes = randomIndexes(random);
    const limits = site.readers.map((dn, at) => `limits dn.exact="${dn}" size.unchecked=${at + 1}`);
    const database = (suffix, name) =>
      `database ${backend}\nsuffix ${suffix}\nrootdn cn=root,${SUFFIX}\ndirectory ${folder.directory(name)}\ndbnosync\n${indexes.database}\n${lines}`;
    const text = [
      configPreamble(undefined, [`back_${backend}`]) + INDEXED_SCHEMA,
      indexes.global,
      backend === 'mdb' && random.chance(0.25) ? `${database(site.units[2], 'branch')}\nsubordinate` : '',
      database(SUFFIX, 'main'),
      ...limits,
      '',
    ].join('\n');
    folder.writeConfig(text);
    await folder.load(ldifOf(site.directory), SUFFIX);
    const simulator = simulatorOf(text, (await folder.tool('slapcat', ['-b', SUFFIX])).stdout, RELEASE);
    await withSlapd(folder, text, async (server) => {
      const client = await LiveClient.open(server);
      const check = async (question) => {
        await client.ask({ kind: 'bind', entry: question.as, password: question.as && PASSWORD });
        const verdict = await (question.pageSize ? askSlapd(server, question) : client.ask(question));
        expectAgreement(simulator, question, verdict);
        tally[verdict.result] = (tally[verdict.result] ?? 0) + 1;
      };
      await use(site, check, simulator).finally(() => client.close());
    });
  });
}

it('counts the candidates of a search as a running slapd does', async () => {
  const random = new Random(15);
  const tally = {};
  for (let round = 0; round < caseCount(3, 100); round++) {
    const backend = RELEASE === '2.4' && round % 10 === 2 ? 'hdb' : 'mdb';
    await onRandomSite(random, { backend }, tally, async (site, check, simulator) => {
      for (let count = 0; count < 50; count++) {
        const question = {
          kind: 'search',
          base: random.pick([SUFFIX, random.pick(site.units)]),
          scope: random.pick(SCOPES),
          filter: randomFilter(random, site),
          attributes: ['1.1'],
          sizeLimit: backend === 'mdb' ? random.pick([0, 0, 3]) : 0,
        };
        // What the older backends make of these two tests is not modelled.
        if (backend !== 'mdb' && /<=|dnSubtreeMatch/.test(question.filter)) continue;
        // The lowest limit that lets it pass, and the one below, pin the count down.
        const lowest = site.readers.findIndex(
          (as) => simulator.answer({ ...question, as }, { trace: false }).result !== 11,
        );
        const limits = lowest < 0 ? [READERS - 1] : [lowest - 1, lowest, random.integer(0, READERS - 1)];
        for (const at of limits) await check({ ...question, as: site.readers[at] ?? '' });
      }
    });
  }
  console.log('Searches under size.unchecked that agree with slapd, by result code:', JSON.stringify(tally));
  expect(Object.keys(tally)).toEqual(['0', '4', '11']);
});

it('follows aliases as a running slapd does', async () => {
  const random = new Random(33);
  const tally = {};
  const RULES = [
    '',
    '',
    'dn.regex="^cn=link[0-3]," by * none',
    'dn.regex="^(cn=link[25]|ou=a)," by * disclose',
  ];
  for (let round = 0; round < caseCount(4, 100); round++) {
    const rule = random.pick(RULES);
    const lines = `${rule && `access to ${rule}`}\naccess to * by * read\nmaxderefdepth ${random.pick([15, 15, 15, 2, 1, 0])}`;
    await onRandomSite(random, { lines }, tally, async (site, check) => {
      for (let count = 0; count < 70; count++) {
        const rdn = random.pick([...site.units, ...site.aliases, ...site.aliases]).replace(/,.*/, '');
        const alias = random.pick(site.aliases);
        await check({
          kind: 'search',
          as: random.pick(['', '', random.pick(site.readers)]),
          base: random.pick([random.pick(site.units), random.pick(site.units), alias, `${rdn},${alias}`]),
          scope: random.pick([...SCOPES, 'base']),
          filter: random.pick(['(objectClass=*)', randomFilter(random, site)]),
          deref: random.pick([...DEREF_MODES, 'always']),
          attributes: ['1.1'],
          sizeLimit: random.pick([0, 0, random.integer(1, 30)]),
          pageSize: random.chance(0.04) ? 100 : 0,
        });
      }
    });
  }
  console.log('Searches with aliases that agree with slapd, by result code:', JSON.stringify(tally));
  expect(Object.keys(tally)).toEqual(expect.arrayContaining(['0', '4', '11', '32', '33']));
});

it('counts the gaps once an index slot has become a range', async () => {
  // A slot holds 65,535 entries, so only the full run has a range.
  const rooms = caseCount(200, 65_600);
  const entries = Array.from({ length: rooms + 100 }, (_, at) => {
    const objectClass = at >= 50 && at < 250 && at % 2 === 1 ? 'device' : 'room';
    return `dn: cn=${at},${SUFFIX}\nobjectClass: ${objectClass}\ncn: ${at}\n`;
  });
  const ldif = [`dn: ${SUFFIX}\nobjectClass: domain\n`, ...entries].join('\n');
  await withSlapdFolder(async (folder) => {
    const results = [];
    for (const limit of [50, rooms + 99, rooms + 100]) {
      const text = `${configPreamble()}database mdb\nsuffix ${SUFFIX}\ndirectory ${folder.directory('data')}\nmaxsize 1000000000\nindex objectClass,cn eq\nsizelimit size.soft=1 size.unchecked=${limit}\n`;
      folder.writeConfig(text);
      if (results.length === 0) await folder.load(ldif);
      const simulator = simulatorOf(text, ldif, RELEASE);
      await withSlapd(folder, text, async (server) => {
        for (const filter of ['(objectClass=room)', '(&(objectClass=room)(objectClass=device))']) {
          const question = { kind: 'search', base: SUFFIX, filter, attributes: ['1.1'] };
          const verdict = await askSlapd(server, question);
          expectAgreement(simulator, question, verdict);
          results.push(verdict.result);
        }
      });
    }
    expect(results).toEqual(rooms > 65_535 ? [11, 11, 11, 0, 4, 0] : [11, 0, 4, 0, 4, 0]);
  });
});
