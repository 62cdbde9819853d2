import { expect, test } from 'vitest';
import { loadConfigFromText } from '@/lib/config/load';
import { sourceFromText } from '@/lib/config/source';
import { toChange } from '@/lib/ldap/ldif/change';
import { parseLdif } from '@/lib/ldap/ldif/read';
import { Connection } from '@/lib/slapd/connection/connection';
import { tryWrite } from '@/lib/slapd/entries/dry-run';
import { writeChange } from '@/lib/slapd/entries/write';
import { RecordGenerator } from '@/testing/data/records';
import { ADMIN, GROUPS, PEOPLE, SUFFIX, TOP_RECORDS, siteConfig, someOverlays } from '@/testing/data/site';
import { Random, caseCount } from '@/testing/random';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';
import { judgeInOrder } from './dry-run';
import { configWithSchema } from './published-schema';

/** What the dry run says of each record, and what the import then gets. */
function tryAndImport({ configOf, held, ldif, hasConfig }) {
  return withSlapdFolder(async (folder) => {
    const text = configOf(folder);
    folder.writeConfig(text);
    const whole = loadConfigFromText(text, RELEASE);
    const slapd = await folder.start();
    const connection = await Connection.open(
      { url: slapd.url },
      { kind: 'simple', dn: ADMIN, password: 'secret' },
    );
    const recordsOf = (records) =>
      parseLdif(records).records.map((record) => ({ record, change: toChange(record).value }));
    const send = async (records, dryRun) => {
      const results = [];
      for (const each of recordsOf(records))
        results.push({
          ...each,
          result: await (
            dryRun ? tryWrite(connection, whole.schema, each.change) : writeChange(connection, each.change)
          ).then(
            () => 0,
            ({ code }) => code,
          ),
        });
      return results;
    };
    const reader = {
      entry: async (dn) => {
        const entry = await connection.read(dn, ['*', '+']);
        return entry && Object.fromEntries(entry.attributes.map(({ name, values }) => [name, values]));
      },
      childrenOf: async (base) =>
        (await connection.search({ base, scope: 'one' })).entries.map(({ dn }) => dn),
    };
    try {
      await send(held.join('\n\n'), false);
      const config = hasConfig ? whole : configWithSchema(whole.schema);
      const tried = await send(ldif, true);
      const steps = judgeInOrder(tried, sourceFromText('import.ldif', ldif), { config, hasConfig, reader });
      let step = await steps.next();
      while (!step.done) step = await steps.next();
      const verdicts = step.value;
      return (await send(ldif, false)).map(({ result, record }, at) => ({
        record: ldif.slice(record.dnLine.start, record.end),
        imported: result,
        alone: tried[at].result,
        ...verdicts[at],
      }));
    } finally {
      connection.close();
      await slapd.stop();
    }
  });
}

const unit = (name, parent = SUFFIX) =>
  `dn: ou=${name},${parent}\nobjectClass: organizationalUnit\nou: ${name}`;
const person = (name, parent, mail = name) =>
  `dn: uid=${name},${parent}\nobjectClass: inetOrgPerson\ncn: A\nsn: A\nmail: ${mail}@example.com`;
const withUnique = (folder) => `${siteConfig(folder, [])}overlay unique\nunique_uri ldap:///?mail?sub\n`;

test.each([true, false])(
  'a record may depend on an earlier one, with cn=config readable: %s',
  async (hasConfig) => {
    const steps = [
      [unit('new'), 0],
      [person('bo', `ou=new,${SUFFIX}`), 0],
      [unit('new'), 68],
      [person('cy', `ou=lost,${SUFFIX}`), 32],
      [person('di', `ou=new,${SUFFIX}`, 'ann'), 19],
      [`dn: ${PEOPLE}\nchangetype: modrdn\nnewrdn: ou=staff\ndeleteoldrdn: 1`, 0],
      [`dn: uid=ann,${PEOPLE}\nchangetype: delete`, 32],
      [`dn: ou=staff,${SUFFIX}\nchangetype: delete`, 66],
      [`dn: uid=ann,ou=staff,${SUFFIX}\nchangetype: delete`, 0],
      [`dn: ou=staff,${SUFFIX}\nchangetype: delete`, 0],
      [person('eve', GROUPS, 'bo'), 19],
    ];
    const held = [...TOP_RECORDS, person('ann', PEOPLE)];
    const results = await tryAndImport({
      configOf: withUnique,
      held,
      ldif: steps.map(([text]) => text).join('\n\n'),
      hasConfig,
    });
    const expected = steps.map(([, result]) => result);
    expect(results.map(({ imported }) => imported)).toEqual(expected);
    // Only the overlay's settings show that the last record clashes with the second.
    expect(results.map(({ result }) => result)).toEqual(hasConfig ? expected : expected.with(-1, 0));
    expect(results[2].reason).toContain('Line 1 adds it too');
  },
);

test('a dry run of random records says what the import then gets, or that it cannot tell', async () => {
  const random = new Random(3);
  const results = [];
  for (let round = 0; round < caseCount(3, 30); round++) {
    const generator = new RecordGenerator(random);
    const held = [...TOP_RECORDS, ...random.times(12, 12, () => generator.sound())];
    const records = random.times(80, 80, () =>
      random.chance(0.3) ? generator.sound() : generator.change().join('\n'),
    );
    const ldif = records
      .filter((text) => !/deleteoldrdn: false|^(add|increment): .*(\n-|$(?!\n))/m.test(text))
      .join('\n\n');
    results.push(
      ...(await tryAndImport({
        configOf: (folder) => siteConfig(folder, someOverlays(random)),
        held,
        ldif,
        hasConfig: true,
      })),
    );
  }
  const told = results.filter(({ result }) => result !== undefined);
  const wrong = told.filter(({ result, imported }) => (result === 0) !== (imported === 0));
  expect(told.filter(({ isSimulated }) => isSimulated).length).toBeGreaterThan(results.length / 20);
  expect(told.length).toBeGreaterThan(results.length * 0.8);
  // The deletion of a password that is not there passes, since a bind may be unable to read one.
  expect(wrong.length, JSON.stringify(wrong.slice(0, 5))).toBeLessThanOrEqual(
    Math.ceil(results.length / 100),
  );
});
