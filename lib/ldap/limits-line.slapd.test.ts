import { expect, test } from 'vitest';
import { listEntries } from '@/lib/slapd/entries/listing';
import { PEOPLE, SUFFIX } from '@/testing/site/entries';
import { AS_ROOT, withSite } from '@/testing/site/site';
import { limitAmong, limitsLines } from './limits-line';

const reader = (name) =>
  ({ kind: 'simple', dn: `cn=${name}\\2C \\"é\\" \\\\ b,${SUFFIX}`, password: 'pw' }) as const;
const [byFile, byConfig] = [reader('file'), reader('config')];

test('the offered line lifts the limit, in both spellings', async () => {
  const entries = [byFile, byConfig]
    .map(({ dn }) => `dn: ${dn}\nobjectClass: device\nobjectClass: simpleSecurityObject\nuserPassword: pw\n`)
    .join('\n');
  const main = `${limitsLines(byFile.dn, 'size').conf}\nlimits users size=3 size.prtotal=3\naccess to * by users read by * break`;
  await withSite({ people: 5, entries, parts: { main } }, async ({ provider }) => {
    const limitOf = (bind) =>
      provider.as(bind, async (own) =>
        limitAmong((await listEntries(own, { base: PEOPLE, scope: 'one' })).gaps),
      );
    expect([await limitOf(byFile), await limitOf(byConfig)]).toEqual([undefined, 'size']);
    const { olc } = limitsLines(await provider.as(byConfig, (own) => own.whoAmI()), 'administrative');
    const modifications = [
      {
        operation: 'replace',
        attribute: 'olcLimits',
        values: [olc.replace('olcLimits: ', ''), '{1}users size=3'],
      },
    ] as const;
    await provider.as(AS_ROOT, (root) =>
      root.write({ kind: 'modify', dn: 'olcDatabase={1}mdb,cn=config', modifications }),
    );
    expect(await limitOf(byConfig)).toBeUndefined();
  });
});
