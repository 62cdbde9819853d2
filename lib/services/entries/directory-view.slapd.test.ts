import { afterAll, beforeAll, expect, test } from 'vitest';
import { SiteConsole } from '@/testing/site/console';
import { PEOPLE, SERVICE_ACCOUNTS } from '@/testing/site/entries';
import { listQuery, readEntry, searchEntries } from './browse';
import { applyChanges, changesBody } from './changes';

const DOOR = `cn=door,${PEOPLE}`;
let app: SiteConsole;
let id: string;

beforeAll(async () => {
  app = await SiteConsole.start({
    people: 4,
    parts: {
      global: `attributetype ( 1.2.3 NAME 'pin' SUP userPassword )
access to dn.base=cn=Subschema by * none
access to attrs=pin by users read`,
      rules: ['access to * by users read by * auth'],
    },
    entries: `dn: ${DOOR}\nobjectClass: device\nobjectClass: extensibleObject\ncn: door\npin: hunter2\nl: Hall\ndescription: {SSHA}hunter3\n`,
  });
  id = await app.add({ bind: SERVICE_ACCOUNTS.login, bindRole: 'viewer' });
});
afterAll(() => app.remove());

test('a viewer gets no hash, and no attribute that only a hidden schema defines', async () => {
  const viewer = app.user('vi', 'viewer');
  const shownTo = async (caller) => JSON.stringify(await readEntry(caller, id, { dn: DOOR }));
  expect(await shownTo(viewer)).toContain('Hall');
  expect(await shownTo(viewer)).not.toContain('hunter');
  expect(await shownTo(app.user('ed'))).toContain('hunter3');
  for (const filter of ['(pin=hunter2)', '(reqFilter=*hunter*)'])
    await expect(searchEntries(viewer, id, listQuery.parse({ filter }))).rejects.toMatchObject({
      code: 'forbidden',
    });
});

test("a record from a viewer's masked dataset is not written", async () => {
  const ldif = `dn: ${DOOR}\nchangetype: modify\nreplace: userPassword\nuserPassword: {SSHA}hidden-1\n`;
  await expect(applyChanges(app.admin, id, changesBody.parse({ changes: [{ ldif }] }))).rejects.toThrow(
    "viewer's masked copy",
  );
});
