import { existsSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { fileAt, withFiles } from '@/lib/workspace/snapshot';
import { RELEASE, SlapdFolder } from '@/testing/slapd';
import { hostCaller } from '../auth/caller';
import { createContext } from '../context';
import { withConnection } from '../servers/connections';
import { endSandboxes } from '../servers/end-sandboxes';
import { serverInput } from '../servers/input';
import { startSandbox } from '../servers/sandboxes';
import { saveServer } from '../servers/settings';
import { createWorkspace } from '../workspaces/workspaces';
import { planChange, startDeployment } from './deployments';
import { getDeployment } from './records';
import { pullServer } from './server-config/server-config';
import { readHead } from './server-config/server-revisions';

const TEXT = `include core.schema
${RELEASE === '2.4' ? 'include ppolicy.schema' : ''}
moduleload back_mdb
moduleload ppolicy
database mdb
suffix o=test
rootdn cn=admin,o=test
directory /var/lib/ldap
overlay ppolicy
`;

test('a sandbox takes a change of its policy, but none that reaches the host', async () => {
  const folder = new SlapdFolder();
  const context = await createContext(folder.directory('console'));
  onTestFinished(async () => {
    await endSandboxes(context);
    await context.db.$disconnect();
    folder.remove();
  });
  const admin = hostCaller(context);
  const snapshotOf = (text: string) =>
    ({ mainPath: 'slapd.conf', release: RELEASE, files: [sourceFromText('slapd.conf', text)] }) as const;
  const source = await createWorkspace(admin, { name: 'Source', ...snapshotOf(TEXT) });
  const { id } = await startSandbox(admin, source.id, {});
  const { workspaceId } = await pullServer(admin, id, {});
  const head = await readHead(context.db, workspaceId);
  const pulled = fileAt(head, 'slapd.conf').text;
  const toText = (text: string) =>
    ({ kind: 'text', workspaceId, baseRevision: 1, draft: withFiles(head, snapshotOf(text).files) }) as const;
  const inDatabase = (lines: string) => pulled.replace(/^database\s+monitor/m, `${lines}\n$&`);
  expect(await planChange(admin, id, { change: toText(pulled) })).toMatchObject({ steps: [], refusals: [] });

  const mark = `${folder.path}/mark`;
  const value = (dn: string, attribute: string, text?: string, index?: number) =>
    ({ kind: 'value', dn, attribute, index, value: text }) as const;
  for (const change of [
    toText(`logfile ${mark}\n${pulled}`),
    toText(`moduleload ${mark}.so\n${pulled}`),
    toText(`moduleload auditlog\n${inDatabase(`overlay auditlog\nauditlog ${mark}`)}`),
    toText(inDatabase(`database mdb\nsuffix o=other\ndirectory ${folder.path}`)),
    toText(pulled.replace(/^directory.*/m, `directory ${folder.path}`)),
    toText(pulled.replace(/^constraint_attribute.*/m, '')),
    toText(pulled.replace(/^security.*/m, '')),
    value('cn=config', 'OLCLOGFILE', mark),
    value('cn=config', 'olcLogFile;x', mark),
    value('cn=config', 'olcLocalSSF', '72', 0),
    value('olcOverlay={1}constraint,olcDatabase={1}mdb,cn=config', 'olcDisabled', 'TRUE'),
  ]) {
    const { fingerprint, refusals } = await planChange(admin, id, { change });
    expect(refusals.map(({ message }) => message).join()).toContain('A sandbox runs on the console’s host');
    await expect(startDeployment(admin, id, { change, fingerprint })).rejects.toThrow('Nothing was written');
  }

  const modifications = [{ operation: 'replace', attribute: 'olcLogFile', values: [mark] }] as const;
  const write = (serverId: string) =>
    withConnection(admin, serverId, { config: true }, (connection) =>
      connection.write({ kind: 'modify', dn: 'cn=config', modifications }),
    );
  await expect(write(id)).rejects.toThrow(/confidentiality/i);
  const url = context.servers.sandboxes.get(id)?.socketUrl;
  const socket = await saveServer(
    admin,
    serverInput.parse({ name: 'Socket', url, bind: { kind: 'external' } }),
  );
  await expect(write(socket.id)).rejects.toThrow('for its deployments alone');
  expect(existsSync(mark)).toBe(false);

  const change = toText(
    inDatabase('overlay refint\nrefint_attributes member').replace(/^moduleload/m, 'moduleload refint\n$&'),
  );
  const { fingerprint } = await planChange(admin, id, { change });
  const started = await startDeployment(admin, id, { change, fingerprint });
  await context.servers.deployments.get(started.id)?.ended;
  const { state, outcome } = await getDeployment(admin, started.id);
  expect(state, outcome).toBe('applied');
});
