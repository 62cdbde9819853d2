import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Random, caseCount } from '@/testing/random';
import { BY_HELPDESK, ENTRIES, MAIL, PASSWORDS, RESETS, REST } from '@/testing/review/help-desk-site';
import { FLAWS, PRIZE, PRIZE_ATTRIBUTE, STARTER, plantedSite } from '@/testing/review/planted-ways';
import { whyWayFails } from '@/testing/review/real-steps';
import { textWithFix, waysOf, generousRules } from '@/testing/review/ways';
import {
  ACCOUNTS,
  PASSWORD,
  PEOPLE,
  person,
  ROOT,
  SUFFIX,
  companyConfig,
  ldifOf,
  loadCompany,
  COMPANY,
} from '@/testing/simulator/company';
import {
  CRASH_SLAPD,
  RuleGenerator,
  UNSUPPORTED_BY_SLAPACL,
  WHO_FORMS,
} from '@/testing/simulator/rule-generator';
import { POLICY, SMALL_SITE, policy } from '@/testing/simulator/overlays/small-site';
import { simulatorOf } from '@/testing/simulator/simulator';
import { SCHEMA_DIR } from '@/testing/release';
import { RELEASE, type SlapdFolder, configPreamble, withSlapdFolder } from '@/testing/slapd';
import { run } from '@/testing/process';
import type { Way } from './types';

const LONG = 3_600_000;
const isPrize = ({ gains }: Way) =>
  gains.as === ROOT ||
  gains.actingAs === ROOT ||
  (gains.entry === PRIZE && gains.attribute === PRIZE_ATTRIBUTE);

function configOf(folder: SlapdFolder, global: string, lines: string) {
  const preamble = configPreamble(['core', 'cosine', 'inetorgperson', 'nis', 'dyngroup']);
  const database = `database mdb\nsuffix "${SUFFIX}"\nrootdn "${ROOT}"\nrootpw ${PASSWORD}-root\ndirectory ${folder.directory('main')}\ndbnosync`;
  return `${preamble}${global}\n${database}\n${lines}\n`;
}

/** Through the overlays, so that memberOf is there. */
async function loadLive(folder: SlapdFolder, ldif: string) {
  const slapd = await folder.start();
  const added = await run('ldapadd', ['-x', '-H', slapd.url, '-D', ROOT, '-w', `${PASSWORD}-root`], {
    input: ldif,
  });
  await slapd.stop();
  expect(added.stderr).toBe('');
  return (await folder.tool('slapcat')).stdout;
}

test(
  'planted ways are found, work on slapd, and stop working after their edit',
  { timeout: LONG },
  async () => {
    const random = new Random(18);
    const kinds = process.env.CONFORMANCE ? Object.keys(FLAWS) : new Random(1).shuffle(Object.keys(FLAWS));
    const tally = { sites: 0, ways: 0, closed: 0 };
    for (let round = 0; round < caseCount(10, 4 * kinds.length); round++)
      await withSlapdFolder(async (folder) => {
        const site = plantedSite(random, kinds[round % kinds.length]);
        const text = configOf(folder, site.global, site.lines);
        folder.writeConfig(text);
        const ldif = await loadLive(folder, ldifOf(site.entries));
        const simulator = simulatorOf(text, ldif, RELEASE);
        const label = `${site.flaws.join(', then ')}\n${site.lines}`;
        const all = waysOf(simulator);
        expect(all.undeterminedPaths, label).toEqual([]);
        expect(
          all.paths.some((way) => isPrize(way) && way.identities.includes(STARTER)),
          label,
        ).toBe(true);
        const planted = waysOf(simulator, STARTER).paths.filter(isPrize).slice(0, 1);
        expect(
          planted.map(({ from }) => from),
          label,
        ).toEqual([STARTER]);
        for (const way of [...planted, ...all.paths.slice(0, caseCount(0, Infinity))]) {
          expect(await whyWayFails(folder, ['main'], way), `${way.sentence}\n${label}`).toBeUndefined();
          tally.ways++;
          if (!way.closing) expect.fail(`No edit closes this. ${way.sentence}\n${label}`);
          const closed = textWithFix(simulator.server.config, way.closing.fix);
          expect(await whyWayFails(folder, ['main'], way, closed), `${way.sentence}\n${closed}`).toMatch(
            /Insufficient access|Invalid credentials/,
          );
          tally.closed++;
        }
        tally.sites++;
      });
    if (process.env.CONFORMANCE) console.log(tally);
  },
);

const ADDING = `access to dn.subtree="${PEOPLE}" attrs=entry,children ${BY_HELPDESK} add by * break`;
const TRUSTING = `access to attrs=mail by dn.children="ou=trusted,${PEOPLE}" write by users read`;
const PPOLICY = `overlay ppolicy\nppolicy_default ${POLICY}`;
const constraint = (line) => `overlay constraint\nconstraint_attribute ${line}`;

test.each([
  // 2.4 has no pwdMaxLength.
  RELEASE === '2.4'
    ? ['a longest password', [RESETS, MAIL], constraint('userPassword size 12'), {}]
    : ['a longest password', [RESETS, MAIL], PPOLICY, { pwdMaxLength: '12' }],
  ['a shortest password', [RESETS, MAIL], PPOLICY, { pwdMinLength: '40' }],
  ['hashed passwords only', [RESETS, MAIL], constraint('userPassword regex ^[{]SSHA[}]'), {}],
  ['a pattern for names', [PASSWORDS, ADDING, TRUSTING], constraint('uid regex ^[a-z]{2}[0-9]{4}$'), {}],
])('a way that works on slapd is found under %s', { timeout: LONG }, (_name, rules, overlay, limits) =>
  withSlapdFolder(async (folder) => {
    const schema = RELEASE === '2.4' ? `include ${SCHEMA_DIR}/ppolicy.schema\n` : '';
    const global = `${schema}moduleload ppolicy\nmoduleload constraint`;
    const entries = {
      ...SMALL_SITE,
      ...ENTRIES,
      [`ou=trusted,${PEOPLE}`]: { objectClass: 'organizationalUnit' },
      ...policy({ cn: 'policy', pwdAttribute: '2.5.4.35', pwdCheckQuality: '1', ...limits }),
    };
    const lines = [...rules, REST].join('\n');
    folder.writeConfig(configOf(folder, global, lines));
    const ldif = await loadLive(folder, ldifOf(entries));
    const text = configOf(folder, global, `${lines}\n${overlay}`);
    folder.writeConfig(text);
    const { paths, undeterminedPaths } = waysOf(simulatorOf(text, ldif, RELEASE), person('desk'));
    const [way] = paths;
    if (!way) expect.fail('There is no way.');
    expect([way.gains.attribute, undeterminedPaths]).toEqual(['mail', []]);
    expect(await whyWayFails(folder, ['main'], way)).toBeUndefined();
  }),
);

test('under random rules, every reported way works on slapd', { timeout: LONG }, async () => {
  const random = new Random(81);
  const left = [...UNSUPPORTED_BY_SLAPACL, ...CRASH_SLAPD];
  const generator = new RuleGenerator(
    random,
    Object.keys(WHO_FORMS).filter((name) => !left.includes(name) && !/sock|domain|peer|ssf/.test(name)),
  );
  let tried = 0;
  await withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder, COMPANY, { branch: false });
    for (let round = 0; round < caseCount(6, 100); round++) {
      const rules = generousRules(random, generator);
      const global = random.pick(['', 'authz-policy any', 'allow update_anon']);
      folder.writeConfig(companyConfig(folder, { global, main: rules, branch: false, other: rules }));
      const text = readFileSync(folder.configPath, 'utf8');
      const { paths } = waysOf(simulatorOf(text, ldif, RELEASE));
      const repeatable = paths.filter(
        ({ from, steps, gains }) =>
          [...ACCOUNTS, ''].includes(from) &&
          // slapacl opens one database only.
          [gains.entry, gains.as || SUFFIX, gains.actingAs ?? SUFFIX].every((dn) => dn.endsWith(SUFFIX)) &&
          [...steps, gains].every(({ connection }) => !connection),
      );
      for (const way of random.some(repeatable, caseCount(2, 12), caseCount(2, 12))) {
        expect(
          await whyWayFails(folder, ['main', 'other'], way),
          `${JSON.stringify(way, null, 1)}\n${global}\n${rules}`,
        ).toBeUndefined();
        tried++;
      }
    }
  });
  expect(tried).toBeGreaterThan(0);
  if (process.env.CONFORMANCE) console.log({ tried });
});
