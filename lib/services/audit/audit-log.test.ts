import { expect, test } from 'vitest';
import { openConsole } from '@/testing/console';
import { listAuditEvents } from './audit-log';

test('a search finds the text itself, in any case and in every column, on any page', async () => {
  const admin = await openConsole();
  const targets = ['a_b', '100%', 'Zürich', 'cn=a\\,b', ...Array(250).fill('axb Zorich')];
  const event = { actor: 'ann', action: 'entry.add', detail: '' };
  await admin.context.db.auditEvent.createMany({
    data: targets.map((target, at) => ({ ...event, target, address: at === 1 ? '192.0.2.7' : null })),
  });
  const find = async (query) => {
    const { events, next } = await listAuditEvents(admin, query);
    return [...events.map(({ target }) => target), ...(next ? ['more'] : [])];
  };
  expect(await find({ search: 'a_b' })).toEqual(['a_b']);
  expect(await find({ search: '%' })).toEqual(['100%']);
  expect(await find({ search: ' ZÜRICH ' })).toEqual(['Zürich']);
  expect(await find({ search: 'a\\,' })).toEqual(['cn=a\\,b']);
  expect(await find({ search: '192.0.2.7' })).toEqual(['100%']);
  expect(await find({ action: 'e_try' })).toEqual([]);
  expect(await find({ search: 'axb' })).toEqual([...Array(100).fill('axb Zorich'), 'more']);
});
