// `npx tsx testing/stores/make.ts` adds a store made by this release, for later ones to open.
// Its key and passwords guard nothing else, and the package does not hold them.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sourceFromText } from '@/lib/config/source';
import { createAccount } from '@/lib/services/auth/accounts';
import { type Caller, hostCaller } from '@/lib/services/auth/caller';
import { createToken } from '@/lib/services/auth/tokens';
import { createContext } from '@/lib/services/context';
import { planChange, startDeployment } from '@/lib/services/deployments/deployments';
import { pullServer } from '@/lib/services/deployments/server-config/server-config';
import { readHead } from '@/lib/services/deployments/server-config/server-revisions';
import { saveSearch, savedSearch } from '@/lib/services/entries/saved-searches';
import { sampleServers } from '@/lib/services/monitor/monitor-history';
import { serverInput } from '@/lib/services/servers/input';
import { saveServer } from '@/lib/services/servers/settings';
import { exportWorkspace } from '@/lib/services/workspaces/archives';
import { uploadDataset } from '@/lib/services/workspaces/datasets';
import { restoreRevision, saveRevision } from '@/lib/services/workspaces/revisions';
import { uploadTraffic } from '@/lib/services/workspaces/traffic';
import { createWorkspace } from '@/lib/services/workspaces/workspaces';
import { backUp } from '@/lib/store/backup';
import { version } from '@/package.json';
import { CONFIG_BIND } from '../deploy/target';
import { digestOfLog } from '../digest-of-log';
import { runOrThrow } from '../process';
import { configPreamble, type SlapdFolder, withSlapdFolder } from '../slapd';
import { STORED_LOGIN, storeContents, workspaceContents } from './contents';

const DATABASE = 'database mdb\r\nsuffix o=example\r\ndirectory /var/lib/ldap\r\n';

async function addWorkspace(caller: Caller): Promise<string> {
  const snapshot = (more: string) => ({
    mainPath: 'slapd.conf',
    release: '2.5' as const,
    files: [
      sourceFromText(
        'slapd.conf',
        `include /etc/ldap/schema/core.schema\r\ninclude old.conf\r\n${DATABASE}${more}`,
      ),
      { path: 'old.conf', text: '# Größe\nsizelimit 50\n', encoding: 'windows-1252' as const },
    ],
  });
  const { id } = await createWorkspace(caller, { name: 'Zürich', ...snapshot('') });
  await saveRevision(caller, id, {
    ...snapshot('access to * by users read\r\n'),
    baseRevision: 1,
    message: 'Close it',
  });
  await restoreRevision(caller, id, 1, { baseRevision: 2 });
  const ldif = 'dn: o=example\nobjectClass: organization\no: example\nuserPassword: sample\n';
  await uploadDataset(caller, id, 'example.ldif', Buffer.from(ldif));
  const log = 'conn=1000 op=0 DEL dn="o=example"\nconn=1000 op=0 RESULT tag=107 err=8 text=\n';
  await uploadTraffic(caller, id, await digestOfLog(log));
  return id;
}

async function addServer(caller: Caller, folder: SlapdFolder): Promise<void> {
  folder.writeConfig(`${configPreamble([], [])}sizelimit 100
database config
rootdn ${CONFIG_BIND.dn}
rootpw ${CONFIG_BIND.password}
database monitor
`);
  await runOrThrow('slaptest', ['-f', 'slapd.conf', '-F', folder.directory('slapd.d')], { cwd: folder.path });
  const slapd = await folder.start(['-F', 'slapd.d']);
  try {
    const { id } = await saveServer(
      caller,
      serverInput.parse({ name: 'Main', url: slapd.url, bind: CONFIG_BIND }),
    );
    const { workspaceId } = await pullServer(caller, id, {});
    const { number, mainPath, release, files } = await readHead(caller.context.db, workspaceId);
    const edited = files.map((file) => ({
      ...file,
      text: file.text.replace('sizelimit 100', 'sizelimit 7'),
    }));
    const draft = { mainPath, release, files: edited };
    const change = { kind: 'text', workspaceId, baseRevision: number, draft } as const;
    const { fingerprint } = await planChange(caller, id, { change });
    const deployment = await startDeployment(caller, id, { change, fingerprint, confirmSeconds: 0 });
    await caller.context.servers.deployments.get(deployment.id)?.ended;
    await saveSearch(
      caller,
      id,
      savedSearch.parse({
        name: 'Databases',
        query: { base: 'cn=config', scope: 'one', filter: '(olcDatabase=*)', columns: 'olcDatabase' },
      }),
    );
    await sampleServers(caller.context);
  } finally {
    await slapd.stop();
  }
}

const target = join(import.meta.dirname, version);
// It fails if that release already has one.
mkdirSync(target);
await withSlapdFolder(async (folder) => {
  const host = hostCaller(await createContext(folder.directory('console')));
  const ann = { ...host, account: await createAccount(host, { ...STORED_LOGIN, role: 'admin' }) };
  await createAccount(ann, { ...STORED_LOGIN, username: 'bob', role: 'viewer' });
  await createToken(ann, { name: 'pipeline', role: 'editor', days: 1 });
  const id = await addWorkspace(ann);
  await addServer(ann, folder);
  const archive = await new Response(await exportWorkspace(ann, id)).arrayBuffer();
  writeFileSync(join(target, 'workspace.jsonl.gz'), new Uint8Array(archive));
  const contents = { store: await storeContents(ann), archive: await workspaceContents(ann, id) };
  writeFileSync(join(target, 'contents.json'), `${JSON.stringify(contents, undefined, 2)}\n`);
  await backUp(host.context.dataDir, join(target, 'store.db'));
});
process.exit();
