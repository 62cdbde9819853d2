import { expect, test } from 'vitest';
import { DATA_ADMIN, person } from '@/testing/site/entries';
import { withSite } from '@/testing/site/site';
import { Connection } from '../connection/connection';
import { textsOf } from '../connection/raw-entry';

test('a password that is changed between a deployment and its rollback costs one failed bind', async () => {
  const bind = person(1);
  const parts = { config: `access to * by dn.exact="${bind.dn}" manage` };
  await withSite({ people: 4, parts }, async ({ provider }) => {
    const asRoot = provider.bound;
    provider.bound = { bind, connection: await Connection.open({ url: provider.slapd.url }, bind) };
    asRoot.connection.close();
    const before = await provider.read();
    expect((await provider.apply(provider.textWith({ ...parts, main: 'timelimit 77' }))).state).toBe(
      'applied',
    );
    await provider.as(DATA_ADMIN, (root) => root.setPassword(bind.dn, 'changed'));
    await provider.restore(before);
    const entry = await provider.as(DATA_ADMIN, (root) => root.read(bind.dn, ['pwdFailureTime']));
    expect(textsOf(entry, 'pwdFailureTime')).toHaveLength(1);
  });
});
