import { afterEach, beforeEach, expect, test } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { withFiles } from '@/lib/workspace/snapshot';
import { SlapdFolder } from '@/testing/slapd';
import { hostCaller, type Caller } from '../auth/caller';
import { createContext } from '../context';
import { readHead } from '../deployments/server-config/server-revisions';
import { openHostFiles } from './host-files';
import { appendRevision, readRevision } from './revisions';

const EXPECTATIONS = { 'expectations.yaml': 'version: 1\nexpectations: []\n' };
const conf = (size: number, time: number, idle: number) => ({
  'slapd.conf': `sizelimit ${size}\n\ntimelimit ${time}\n\nidletimeout ${idle}\n`,
});
const sourcesOf = (files: object, folder = '') =>
  Object.entries(files).map(([path, text]) => sourceFromText(folder + path, text));
const textsOf = ({ files }) => Object.fromEntries(files.map(({ path, text }) => [path, text]));

let folder: SlapdFolder;
let admin: Caller;
let id: string;

beforeEach(async () => {
  folder = new SlapdFolder();
  admin = hostCaller(await createContext(folder.directory('console')));
});
afterEach(async () => {
  await admin.context.db.$disconnect();
  folder.remove();
});

async function serve(files: object, release?) {
  ({ id } = await openHostFiles(admin, sourcesOf(files, `${folder.path}/`), release));
  return readHead(admin.context.db, id);
}

async function save(files: object, origin = 'saved') {
  const head = await readHead(admin.context.db, id);
  const change = { workspaceId: id, baseRevision: head.number, origin, message: 'Edit' };
  await appendRevision(admin.context.db, admin, { ...change, snapshot: withFiles(head, sourcesOf(files)) });
}

test('a start after the file changed keeps saved edits and expectations, and the next adds nothing', async () => {
  await serve(conf(1, 1, 1));
  await save({ ...conf(2, 1, 1), ...EXPECTATIONS });
  const head = await serve(conf(1, 1, 3), '2.4');
  expect([textsOf(head), head.release]).toEqual([{ ...conf(2, 1, 3), ...EXPECTATIONS }, '2.4']);
  expect(await serve(conf(1, 1, 3))).toEqual(head);
});

test('where both changed a line the disk wins, the other edits stay, and the history says so', async () => {
  await serve(conf(1, 1, 1));
  await save({ ...conf(2, 2, 1), ...EXPECTATIONS });
  const head = await serve(conf(1, 3, 1));
  expect(textsOf(head)).toEqual({ ...conf(2, 3, 1), ...EXPECTATIONS });
  expect(head.message).toBe('Keep the changes of revision 2, but for those that clash with revision 3');
  expect(textsOf(await readRevision(admin.context.db, id, 2))).toMatchObject(conf(2, 2, 1));
});

test('files that never reach the disk outlive a write, and an include that is gone goes', async () => {
  await serve({ 'slapd.conf': 'include more.conf\n', 'more.conf': 'sizelimit 1\n' });
  const own = { ...EXPECTATIONS, 'later.conf': 'timelimit 1\n' };
  await save(own, 'written');
  expect(textsOf(await serve(conf(1, 1, 1)))).toEqual({ ...conf(1, 1, 1), ...own });
});
