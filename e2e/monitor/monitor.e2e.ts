import type { Page } from '@playwright/test';
import { openStore } from '../../lib/store/store';
import { syncreplLine } from '../../testing/site/config';
import { SERVICE_ACCOUNTS } from '../../testing/site/entries';
import { MONITOR_MODULES, RELEASE } from '../../testing/slapd';
import { expectAccessible } from '../support/accessibility';
import { expect, LIVE_SUFFIX, test } from '../support/live';

const { monitoring } = SERVICE_ACCOUNTS;
const parts = {
  monitor: true,
  main: `access to dn.base="${LIVE_SUFFIX}" by dn.exact="${monitoring.dn}" read by * break`,
};
const WATCHED = { people: 4, parts, consumerParts: parts, server: { bind: monitoring } };

const panel = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
const device = (cn: string) => `dn: cn=${cn},${LIVE_SUFFIX}\nobjectClass: device\n`;

test('the charts follow a server through work and a restart', async ({ page, liveServer }) => {
  const live = await liveServer(WATCHED);
  await page.goto(`/s/${live.id}/monitor`);
  const database = panel(page, 'Databases').getByRole('row', { name: LIVE_SUFFIX });
  await expect(database).toContainText(/syncprov.*0%/);

  const operations = panel(page, 'Operations');
  let added = 0;
  await expect(async () => {
    await live.client('ldapadd', [], device(`d${added++}`));
    await expect(operations).toContainText(/Add (0\.\d|[1-9])/, { timeout: 1000 });
  }).toPass();
  const entries = (await live.search('-b', LIVE_SUFFIX, '1.1')).match(/^dn:/gm)?.length;
  await expect(database.getByRole('cell').nth(2)).toHaveText(entries.toLocaleString('en-US'));

  await live.stop();
  await expect(page.getByText('is unreachable')).toBeVisible();
  await expect(page.getByText('Last read at')).toBeVisible();
  await live.start();
  await expect(page.getByText('1 restart of slapd')).toBeVisible();
  await expect(page.getByText('is unreachable')).toBeHidden();
  await expect(operations).toContainText('Add 0');
  await expectAccessible(page);

  await page.getByRole('radio', { name: 'Connections' }).click();
  await expect(page.getByRole('cell', { name: monitoring.dn }).first()).toBeVisible();
  await page.getByLabel('Filter connections').fill('cn=nobody');
  await expect(panel(page, 'Open connections').getByRole('cell')).toHaveCount(0);
});

test('a consumer stands beside its provider, lags, and loses it', async ({ page, liveServer }) => {
  const provider = await liveServer({ ...WATCHED, consumers: 2 });
  const [consumer, tardy] = provider.consumers;
  const daily = syncreplLine(provider.url).replace('refreshAndPersist', 'refreshOnly interval=01:00:00:00');
  await tardy.configure(
    `dn: olcDatabase={1}mdb,cn=config\nchangetype: modify\nreplace: olcSyncrepl\n${daily.replace('syncrepl', 'olcSyncrepl:')}\n`,
  );
  await tardy.stop();
  await provider.client('ldapadd', [], device('first'));
  await tardy.start();

  await page.goto(`/s/${consumer.id}/monitor?view=replication`);
  const set = panel(page, LIVE_SUFFIX);
  const cells = (row: string) => set.getByRole('row', { name: row }).getByRole('cell');
  await expect(set.getByRole('columnheader')).toHaveText([
    'Server',
    /Live\s*provider/,
    /Copy 1\s*consumer/,
    /Copy 2\s*consumer/,
  ]);
  const showsLinks = RELEASE !== '2.4';
  const links = showsLinks ? [/Connected/, /Between polls/] : [/Not in its monitor/, /Not in its monitor/];
  await expect(cells('Copies from')).toHaveText(['–', ...links]);
  // Its first poll has been, once it has this.
  await expect.poll(() => tardy.search('-b', LIVE_SUFFIX, '(cn=first)', '1.1')).toContain('cn=first');

  await provider.client('ldapadd', [], device('second'));
  await expect(cells('Server ID 0')).toHaveText([/Up to date/, /Up to date/, /Behind by/]);
  expect(await consumer.search('-b', LIVE_SUFFIX, '(cn=second)', '1.1')).toContain('cn=second');
  await expectAccessible(page);

  await provider.stop();
  await expect(cells('Copies from').first()).toContainText(showsLinks ? 'Lost its provider' : links[0]);
  await expect(cells('Server ID 0').first()).toContainText('Newest of these');
  await expect(page.getByText('Live was not compared')).toBeVisible();
  await expect(page.getByRole('alert').filter({ hasText: 'may serve old data' })).toHaveCount(
    showsLinks ? 1 : 0,
  );
});

test('nothing stays green while the provider is down, even without monitors', async ({
  page,
  liveServer,
}) => {
  const provider = await liveServer({ people: 4, consumers: 2 });
  const green = page.getByText('Up to date');
  await page.goto(`/s/${provider.id}/monitor?view=replication`);
  await expect(green).toHaveCount(3);
  await provider.stop();
  await expect(green).toHaveCount(0);
  await page.goto(`/s/${provider.consumers[0].id}/monitor?view=replication`);
  await expect(page.getByText('Newest of these')).toHaveCount(2);
});

test('the advice for a missing monitor works as given', async ({ page, liveServer }) => {
  const live = await liveServer({ ...WATCHED, parts: { modules: MONITOR_MODULES } });
  await page.goto(`/s/${live.id}/monitor`);
  const advice = panel(page, 'This server has no monitor database');
  await live.configure(await advice.getByText('dn: olcDatabase=monitor').innerText());
  await expect(panel(page, 'Operations')).toBeVisible();
});

test('stored samples are charted while the server is down', async ({ page, server, liveServer }) => {
  const live = await liveServer(WATCHED);
  await live.stop();
  const { db } = await openStore(server.dataDir);
  const now = Date.now();
  const data = Array.from({ length: 1400 }, (_, minute) => {
    const at = now - (1399 - minute) * 60_000;
    const run = Math.floor(minute / 1000);
    const sample = {
      at,
      startedAt: run,
      totals: { search: (minute % 1000) * 420 },
      gauges: { connections: minute % 90 },
    };
    return { serverId: live.id, takenAt: new Date(at), data: JSON.stringify(sample) };
  });
  await db.monitorSample.deleteMany({ where: { serverId: live.id } });
  await db.monitorSample.createMany({ data });
  await db.$disconnect();

  await page.goto(`/s/${live.id}/monitor`);
  await page.getByRole('radio', { name: '24 hours' }).click();
  await expect(page.getByText('1 restart of slapd')).toBeVisible();
  await expect(panel(page, 'Operations')).toContainText('Search 7');
  await panel(page, 'Connections').getByRole('img').press('ArrowLeft');
  await expect(panel(page, 'Connections')).toContainText('Open 48');
});
