import { expect, test } from 'vitest';
import { openAtCursor } from '@/testing/cursor';

test("a database's root password is offered before that of cn=config", () => {
  const { service } = openAtCursor('database config\n\ndatabase mdb\nsuffix dc=org\nrootdn cn=root,dc=org\n');
  expect(service.rootPasswordSlots().map(({ label }) => label)).toEqual(['cn=root,dc=org', 'cn=config']);
});
