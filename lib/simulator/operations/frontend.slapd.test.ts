import { expect, it } from 'vitest';
import { SUFFIX, companyConfig, loadCompany } from '@/testing/simulator/company';
import { askSlapd, withSlapd } from '@/testing/simulator/live';
import { simulatorOf } from '@/testing/simulator/simulator';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';

const BUSY = 51;
const ITEM = `cn=busy,ou=codes,${SUFFIX}`;
const RETCODE = `moduleload retcode\noverlay retcode\nretcode-parent "ou=codes,${SUFFIX}"\nretcode-item "cn=busy" ${BUSY}`;

it("a global overlay sees a compare or a search before the frontend's checks", () =>
  withSlapdFolder(async (folder) => {
    const ldif = await loadCompany(folder);
    const text = companyConfig(folder, { global: RETCODE, main: 'require authc' });
    const simulator = simulatorOf(text, ldif, RELEASE);
    await withSlapd(folder, text, async (server) => {
      for (const question of [
        { kind: 'compare', entry: ITEM, attribute: 'cn', value: 'busy' },
        { kind: 'search', base: ITEM, scope: 'base' },
      ]) {
        expect((await askSlapd(server, question)).result).toBe(BUSY);
        expect(simulator.answer(question).undetermined).toContain('global retcode overlay');
      }
    });
  }));
