import { expect, onTestFinished, test } from 'vitest';
import { SERVICE_ACCOUNTS } from '@/testing/site/entries';
import { Site } from '@/testing/site/site';
import { hostCaller } from '../auth/caller';
import { createContext } from '../context';
import { serverInput } from '../servers/input';
import { saveServer } from '../servers/settings';
import { getMonitorHistory, sampleServers } from './monitor-history';

test('a day of samples is kept for saved binds, and shown to those who may use them', async () => {
  const site = await Site.start({ parts: { monitor: true }, people: 4 });
  const { slapd, folder } = site.provider;
  const context = await createContext(folder.directory('console'));
  onTestFinished(async () => {
    await context.db.$disconnect();
    await site.remove();
  });
  const admin = hostCaller(context);
  const add = (name: string, bind: unknown) =>
    saveServer(admin, serverInput.parse({ name, url: slapd.url, bind, bindRole: 'editor' }));
  const { id } = await add('Saved', SERVICE_ACCOUNTS.monitoring);
  await add('Personal', null);
  await context.db.monitorSample.createMany({
    data: [25, 23].map((hours) => ({
      serverId: id,
      takenAt: new Date(Date.now() - hours * 3_600_000),
      data: '{}',
    })),
  });

  await sampleServers(context);
  await slapd.stop();
  await sampleServers(context);

  expect(await context.db.monitorSample.count()).toBe(2);
  // The other connection is the site's own.
  expect((await getMonitorHistory(admin, id, { hours: 1 })).samples).toMatchObject([
    { gauges: { connections: 2 } },
  ]);
  const viewer = { context, account: { id: 'v', username: 'v', role: 'viewer' } } as const;
  await expect(getMonitorHistory(viewer, id, { hours: 1 })).rejects.toMatchObject({ code: 'forbidden' });
});
