import { chmodSync, chownSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { SlapdFolder } from '@/testing/slapd';
import { hostCaller, type Caller } from '../../auth/caller';
import { createContext } from '../../context';
import { openHostFiles } from '../../workspaces/host-files';
import { readHead } from '../server-config/server-revisions';
import { planWrite, readDiskAgain, writeToDisk } from './disk';

const TEXT = '# Ours\r\nsizelimit 100\r\n';
let folder: SlapdFolder;
let admin: Caller;
let id: string;
let path: string;

const open = async () => (await openHostFiles(admin, [sourceFromText(folder.configPath, onDisk())])).id;
const onDisk = () => readFileSync(path, 'utf8');

beforeEach(async () => {
  folder = new SlapdFolder();
  path = folder.write('real/slapd.conf', TEXT);
  symlinkSync(path, folder.configPath);
  admin = hostCaller(await createContext(folder.directory('console')));
  id = await open();
});

afterEach(async () => {
  await admin.context.db.$disconnect();
  folder.remove();
});

async function toText(text: string, ...more) {
  const { number, mainPath, release } = await readHead(admin.context.db, id);
  const draft = { mainPath, release, files: [sourceFromText(mainPath, text), ...more] };
  return { kind: 'text', baseRevision: number, draft };
}

async function write(change) {
  return writeToDisk(admin, id, { change, fingerprint: (await planWrite(admin, id, change)).fingerprint });
}

test('a write replaces the file whole, keeps its owner, mode and link, and rolls back', async () => {
  chmodSync(path, 0o640);
  if (process.getuid?.() === 0) chownSync(path, 1234, 2345);
  const { mode, uid, gid, ino } = statSync(path);
  const written = await write(await toText('sizelimit 5\n'));
  expect([written.state, onDisk()]).toEqual(['applied', 'sizelimit 5\n']);
  expect(statSync(path)).toMatchObject({ mode, uid, gid });
  expect(statSync(path).ino).not.toBe(ino);
  expect(lstatSync(folder.configPath).isSymbolicLink()).toBe(true);
  expect(readdirSync(`${folder.path}/real`)).toEqual(['slapd.conf']);
  expect(await readHead(admin.context.db, await open())).toMatchObject({ number: 2, origin: 'written' });

  await write({ kind: 'deployment', id: written.id });
  expect(onDisk()).toBe(TEXT);
});

test('a file that changed meanwhile is not overwritten until it is read again', async () => {
  const change = await toText('sizelimit 5\n');
  const { fingerprint } = await planWrite(admin, id, change);
  folder.write('real/slapd.conf', 'sizelimit 7\n');
  await expect(writeToDisk(admin, id, { change, fingerprint })).rejects.toThrow('has changed since');
  await expect(write(change)).rejects.toThrow('has changed on disk');
  expect(onDisk()).toBe('sizelimit 7\n');

  await readDiskAgain(admin, id);
  expect((await readHead(admin.context.db, id)).files[0].text).toBe('sizelimit 7\n');
  expect(await write(await toText('sizelimit 5\n'))).toMatchObject({ state: 'applied' });
});

test('an error, a file that would not start, a new file and an editor are refused', async () => {
  await expect(write(await toText('sizelimt 5\n'))).rejects.toThrow('sizelimt');
  await expect(write(await toText('moduleload back_mdb\ndatabase mdb\n'))).rejects.toThrow('no suffix');
  const withInclude = await toText('include more.conf\n', sourceFromText('more.conf', 'sizelimit 5\n'));
  await expect(write(withInclude)).rejects.toThrow('makes no new files');
  const editor = { ...admin, account: { id: 'e', username: 'e', role: 'editor' } } as const;
  const body = { change: await toText('sizelimit 5\n'), fingerprint: '' };
  await expect(writeToDisk(editor, id, body)).rejects.toMatchObject({ code: 'forbidden' });
  expect(onDisk()).toBe(TEXT);
});

test('a piece replaces only a piece of its kind', async () => {
  const rules = 'access to * by users read\n';
  await expect(write(await toText(rules))).rejects.toThrow('not a whole configuration');
  expect(onDisk()).toBe(TEXT);

  folder.write('real/slapd.conf', 'access to * by * read\n');
  await readDiskAgain(admin, id);
  expect(await write(await toText(rules))).toMatchObject({ state: 'applied' });
});
