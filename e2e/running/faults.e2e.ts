import { setTimeout as sleep } from 'node:timers/promises';
import {
  PASSWORD,
  createWorkspace,
  json,
  saveRevision,
  savedBytes,
  setUpAccounts,
  signedIn,
} from '../support/api';
import { editorLines, replaceLine, save } from '../support/editor';
import { EXAMPLE } from '../support/example';
import { expect, test } from '../support/fixtures';

const KILLS = 100;
const USERS = 20;
/** Above the store of a new console, in the blocks of `ulimit`, which have 512 or 1,024 bytes. */
const ROOM_BLOCKS = 4096;

const revisionsOf = async (api, id: string) =>
  (await json(api.get(`/api/v1/workspaces/${id}/revisions`))).revisions;

test(`killed ${KILLS} times while it saves, it keeps each revision that it acknowledged @long`, async ({
  ownServer,
}) => {
  test.setTimeout(KILLS * 30_000);
  const { admin } = await setUpAccounts(await ownServer.start());
  const ids = [await createWorkspace(admin, EXAMPLE), await createWorkspace(admin, EXAMPLE)];
  const textOf = (id: string, number: number) => `# ${id} ${number}\n`.repeat(2000);
  const acknowledged = new Map(ids.map((id) => [id, 1]));
  const saveUntilKilled = async (id: string, onSaved: () => void) => {
    for (let head = acknowledged.get(id)!; ; head++) {
      const answer = await saveRevision(admin, id, head, { 'slapd.conf': textOf(id, head + 1) }).catch(
        () => undefined,
      );
      if (!answer) return;
      expect(answer.status()).toBe(201);
      acknowledged.set(id, head + 1);
      onSaved();
    }
  };
  for (let kill = 0; kill < KILLS; kill++) {
    let saving: Promise<void>[] = [];
    await new Promise<void>((onSaved) => (saving = ids.map((id) => saveUntilKilled(id, onSaved))));
    await sleep((kill * 37) % 101);
    await ownServer.stop('SIGKILL');
    await Promise.all(saving);
    await ownServer.start();
    for (const id of ids) {
      const [{ number }] = await revisionsOf(admin, id);
      // The one that was on its way may or may not be there.
      expect([0, 1]).toContain(number - acknowledged.get(id)!);
      acknowledged.set(id, number);
    }
  }
  for (const [id, head] of acknowledged)
    for (let number = 2; number <= head; number++)
      expect(String(await savedBytes(admin, id, number))).toBe(textOf(id, number));
});

test.describe('on a full disk', () => {
  test.use({ role: 'stranger' });

  test('a save says why it failed, the draft stays, and it is saved once there is room @long', async ({
    page,
    ownServer,
  }) => {
    const unlimited = ownServer.command;
    ownServer.command = ['sh', '-c', `ulimit -f ${ROOM_BLOCKS} && exec "$@"`, 'sh', ...unlimited];
    const { admin } = await setUpAccounts(await ownServer.start());
    const [id, filler] = [await createWorkspace(admin, EXAMPLE), await createWorkspace(admin, EXAMPLE)];
    let head = 1;
    for (let size = 1 << 19; size >= 1; size >>= 2) {
      const fill = () => saveRevision(admin, filler, head, { 'slapd.conf': `#${head}`.padEnd(size) });
      let answer = await fill();
      for (; answer.ok(); answer = await fill()) head++;
      expect(await answer.json()).toMatchObject({ error: { code: 'storage-full' } });
    }

    await page.context().addCookies((await admin.storageState()).cookies);
    await page.goto(`${ownServer.url}/w/${id}/editor`);
    await replaceLine(page, 5, 'sizelimit 4711');
    await page.getByRole('button', { name: 'Save', exact: true }).click();
    await page.getByLabel('Message').fill('Raise the limit');
    await page.getByRole('button', { name: 'Save revision' }).click();
    await expect(page.getByRole('dialog')).toContainText('disk is full');
    await page.goto('about:blank');

    await ownServer.stop();
    ownServer.command = unlimited;
    await page.goto(`${(await ownServer.start()).url}/w/${id}/editor`);
    await expect(editorLines(page)).toContainText('sizelimit 4711');
    await save(page, 'Raise the limit');
    expect(String(await savedBytes(admin, id, 2))).toContain('sizelimit 4711');
    expect(await revisionsOf(admin, filler)).toHaveLength(head);
  });
});

test(`${USERS} users who save at once lose nothing, in one workspace or in their own @long`, async ({
  api,
  server,
}) => {
  const users = await Promise.all(
    Array.from({ length: USERS }, async (_, index) => {
      const username = `saver${index}`;
      await json(
        api.admin.post('/api/v1/accounts', { data: { username, role: 'editor', password: PASSWORD } }),
      );
      return { username, api: await signedIn(server, username) };
    }),
  );
  const shared = await createWorkspace(api.admin, { files: { 'slapd.conf': '' } });
  await Promise.all(
    users.map(async ({ username, api: own }) => {
      const id = await createWorkspace(own, { files: { 'slapd.conf': '' } });
      await json(saveRevision(own, id, 1, { 'slapd.conf': `# ${username}\n` }));
      // Whoever is told of a newer revision builds on that, as the page does.
      for (let status = 409; status !== 201;) {
        expect(status).toBe(409);
        const [{ number }] = await revisionsOf(own, shared);
        const text = `${await savedBytes(own, shared, number)}# ${username}\n`;
        status = (await saveRevision(own, shared, number, { 'slapd.conf': text })).status();
      }
      expect(String(await savedBytes(own, id, 2))).toBe(`# ${username}\n`);
    }),
  );
  const lines = String(await savedBytes(api.admin, shared, USERS + 1))
    .trim()
    .split('\n');
  expect(lines.sort()).toEqual(users.map(({ username }) => `# ${username}`).sort());
});
