import { expect, onTestFinished, test } from 'vitest';
import { ADMIN, MONITOR, oneDatabase } from '@/testing/replication';
import { SlapdFolder } from '@/testing/slapd';
import { hostCaller } from './caller';
import { createContext } from './context';
import { getMonitorHistory, sampleServers } from './monitor-history';
import { serverInput } from './servers/input';
import { saveServer } from './servers/settings';

test('a day of samples is kept for saved binds, and shown to those who may use them', async () => {
  const folder = new SlapdFolder();
  folder.writeConfig(oneDatabase(folder.directory('data'), MONITOR));
  const slapd = await folder.start();
  const context = await createContext(folder.directory('console'));
  onTestFinished(async () => {
    await Promise.all([slapd.stop(), context.db.$disconnect()]);
    folder.remove();
  });
  const admin = hostCaller(context);
  const add = (name: string, bind: unknown) =>
    saveServer(admin, serverInput.parse({ name, url: slapd.url, bind, bindRole: 'editor' }));
  const { id } = await add('Saved', ADMIN);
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
  expect((await getMonitorHistory(admin, id, { hours: 1 })).samples).toMatchObject([
    { gauges: { connections: 1 } },
  ]);
  const viewer = { context, account: { id: 'v', username: 'v', role: 'viewer' } } as const;
  await expect(getMonitorHistory(viewer, id, { hours: 1 })).rejects.toMatchObject({ code: 'forbidden' });
});
