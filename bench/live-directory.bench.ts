import { chromium, type Page } from '@playwright/test';
import { json, setUpAccounts } from '@/e2e/support/api';
import { ConsoleServer } from '@/e2e/support/server';
import { systemChromium } from '@/scripts/steps/chromium.js';
import { LARGE_DATABASE, largeLdif, largePersonDn } from '@/testing/large-company';
import { runOrThrow } from '@/testing/process';
import { configPreamble, withSlapdFolder } from '@/testing/slapd';
import { elapsedMs, megabytesOf, type Figure } from './measure';

const SUFFIX = 'dc=example,dc=com';
const BIND = { kind: 'simple', dn: `cn=admin,${SUFFIX}`, password: 'secret' };
const ENTRIES = 101_000;
const MEMBERS = Array.from({ length: 20_000 }, (_, number) => `member: ${largePersonDn(number)}\n`);
const GROUP = `dn: cn=everyone,${SUFFIX}\nobjectClass: groupOfNames\ncn: everyone\n${MEMBERS.join('')}`;

async function screenFigures(page: Page): Promise<Figure[]> {
  const timeClick = async (row: RegExp, awaited: string): Promise<number> => {
    const item = page.getByRole('treeitem', { name: row });
    await item.waitFor();
    return elapsedMs(async () => {
      await item.dispatchEvent('click');
      await page.waitForFunction((selector) => document.querySelector(selector), awaited);
    });
  };
  const group = await timeClick(/cn=everyone/, '[aria-label="Values of member"] button');
  const folder = await timeClick(/ou=people/, '[aria-level="3"]');
  return [
    { name: 'First rows of a folder of 100,000 children', value: folder, unit: 'ms', atMost: 500 },
    { name: 'Opening a group of 20,000 members', value: group, unit: 'ms', atMost: 1000 },
  ];
}

async function exportFigures(
  ldapUrl: string,
  server: ConsoleServer,
  download: () => Promise<Buffer>,
): Promise<Figure[]> {
  const args = ['-xLLL', '-H', ldapUrl, '-D', BIND.dn, '-w', BIND.password, '-b', SUFFIX];
  const theirs = await elapsedMs(() => runOrThrow('ldapsearch', args));
  const peakBefore = megabytesOf(server.pid, 'VmHWM');
  let file: Buffer = Buffer.alloc(0);
  const ours = await elapsedMs(async () => (file = await download()));
  const count = file.toString().split('\ndn: ').length - 1;
  if (count !== ENTRIES + 1) throw new Error(`The export has ${count} entries.`);
  return [
    { name: 'ldapsearch of 101,000 entries', value: theirs, unit: 'ms' },
    { name: 'Exporting the same', value: ours, unit: 'ms', atMost: 3 * theirs },
    {
      name: 'Growth of the peak memory meanwhile',
      value: megabytesOf(server.pid, 'VmHWM') - peakBefore,
      unit: 'MB',
      atMost: 100,
    },
  ];
}

/** Needs `npm run build`: it drives the built console in Chromium. */
export function measure(): Promise<Figure[]> {
  return withSlapdFolder(async (folder) => {
    const database = `${LARGE_DATABASE}rootpw ${BIND.password}\ndirectory ${folder.directory('data')}\n`;
    folder.writeConfig(`${configPreamble()}${database}index objectClass,member,uniqueMember,memberUid eq\n`);
    await folder.load(`${largeLdif(ENTRIES)}\n${GROUP}`);
    const slapd = await folder.start();
    const server = await new ConsoleServer().start();
    const browser = await chromium.launch({ executablePath: systemChromium() });
    try {
      const { admin } = await setUpAccounts(server);
      const data = { name: 'Large', url: slapd.url, bind: BIND, bindRole: 'viewer' };
      const { id } = await json(admin.post('/api/v1/servers', { data }));
      const storageState = await admin.storageState();
      const page = await browser.newPage({ storageState });
      await page.goto(`${server.url}/s/${id}/directory`);
      const cookie = storageState.cookies.map(({ name, value }) => `${name}=${value}`).join('; ');
      const download = async (): Promise<Buffer> => {
        const response = await fetch(`${server.url}/api/v1/servers/${id}/export`, { headers: { cookie } });
        return Buffer.from(await response.arrayBuffer());
      };
      return [...(await screenFigures(page)), ...(await exportFigures(slapd.url, server, download))];
    } finally {
      await browser.close();
      await server.remove();
      await slapd.stop();
    }
  });
}
