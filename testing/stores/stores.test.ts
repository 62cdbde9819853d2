import { copyFileSync, mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { hostCaller } from '@/lib/services/auth/caller';
import { identifySession, signIn } from '@/lib/services/auth/sessions';
import { createContext } from '@/lib/services/context';
import { importWorkspace } from '@/lib/services/workspaces/archives';
import { KEY_FILE, STORE_FILE } from '@/lib/store/store';
import { STORED_LOGIN, storeContents, workspaceContents } from './contents';

const releases = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));
const asJson = (value) => JSON.parse(JSON.stringify(value));

async function open(fill?) {
  const folder = mkdtempSync(join(tmpdir(), 'released-'));
  fill?.(folder);
  const context = await createContext(folder);
  onTestFinished(async () => {
    await context.db.$disconnect();
    rmSync(folder, { recursive: true });
  });
  return hostCaller(context);
}

describe.each(releases)('what release %s stored', (release) => {
  const file = (name) => join(import.meta.dirname, release, name);
  const expected = JSON.parse(readFileSync(file('contents.json'), 'utf8'));

  test('opens whole, and its administrator signs in', async () => {
    const host = await open((folder) => {
      copyFileSync(file('store.db'), join(folder, STORE_FILE));
      copyFileSync(file('store.db.key'), join(folder, KEY_FILE));
    });
    const ann = expected.store.accounts.find(({ username }) => username === STORED_LOGIN.username);
    expect(asJson(await storeContents({ ...host, account: ann }))).toMatchObject(expected.store);
    const cookie = (await signIn(host, STORED_LOGIN)).map((each) => each.split(';')[0]).join('; ');
    expect((await identifySession(host, new Headers({ cookie })))?.account).toMatchObject({
      id: ann.id,
      role: 'admin',
    });
  });

  test('imports as an exported workspace', async () => {
    const host = await open();
    const { id } = await importWorkspace(host, readFileSync(file('workspace.jsonl.gz')));
    expect(asJson(await workspaceContents(host, id))).toMatchObject(expected.archive);
  });
});
