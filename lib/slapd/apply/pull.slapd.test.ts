import { expect, test } from 'vitest';
import { loadConfigFromText } from '@/lib/config/load';
import { planConfig } from '@/lib/plan/plan';
import { pull } from '@/lib/plan/pull/pull';
import { runCli } from '@/testing/cli';
import { convertedBySlapd } from '@/testing/deploy/converted';
import { configAdminFlags } from '@/testing/deploy/server';
import { smallConfig, withSmallServer } from '@/testing/deploy/small-server';
import { withSlapdFolder } from '@/testing/slapd';

const OWN_SCHEMA = `attributetype ( 1.3.6.1.4.1.32473.1 NAME 'badge' SUP name )\nmoduleload memberof\n`;

test('pull --like keeps comments, spelling and includes, and changes only what differs', () => {
  const parts = (folder, level) => ({
    global: `include ${folder.write('own.conf', OWN_SCHEMA)}`,
    main: `# Badges are private.\nACCESS to attrs=badge\tby self ${level}\n\n# The rest.\naccess to * by * READ\noverlay memberof`,
  });
  return withSmallServer(
    (folder) => parts(folder, 'read'),
    async ({ folder, slapd, textWith }) => {
      const earlier = textWith(parts(folder, 'write'));
      const flags = configAdminFlags(folder, slapd);
      const { stdout } = await runCli(['pull', '--like', folder.write('earlier.conf', earlier), ...flags]);
      expect(stdout).toBe(
        earlier.replace('ACCESS to attrs=badge\tby self write', 'access to attrs=badge\n  by self read'),
      );
    },
  );
});

test('what the catalog does not know is carried through, and never deleted', () =>
  withSlapdFolder(async (folder) => {
    const text = smallConfig(folder);
    const { release, entries } = await convertedBySlapd(folder, text);
    const main = entries.find(({ dn }) => dn.startsWith('olcDatabase={1}mdb'));
    main.attributes.olcAcmeLevel = ['3'];
    const attributes = {
      objectClass: ['olcOverlayConfig', 'olcAcmeConfig'],
      olcOverlay: ['{0}acme'],
      olcAcmeRule: ['{0}a "b"', '{1}c'],
    };
    const server = { release, entries: [...entries, { dn: `olcOverlay={0}acme,${main.dn}`, attributes }] };
    const writes = (each) =>
      planConfig(server, loadConfigFromText(each, release)).steps.map(({ write }) => write);

    const pulled = pull(server);
    expect(pulled).toContain('#cn=config olcAcmeLevel: 3');
    expect(writes(pulled)).toEqual([]);
    expect(writes(pulled.replace(/^#cn=config olcAcme.*\n/gm, ''))).toEqual([]);
    expect(writes(pulled.replace('olcAcmeLevel: 3', 'olcAcmeLevel: 4'))).toMatchObject([
      { dn: main.dn, changes: [{ operation: 'replace', attribute: 'olcAcmeLevel', values: ['4'] }] },
    ]);
  }));
