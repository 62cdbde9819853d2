import { expect, test } from 'vitest';
import { convertConfig } from '@/lib/config/convert/convert';
import { loadConfigFromText } from '@/lib/config/load';
import { openConsole, snapshotOf } from '@/testing/console';
import { run } from '@/testing/process';
import { RELEASE, configPreamble, withSlapdFolder } from '@/testing/slapd';
import { readDataset, uploadDataset } from './datasets';
import { getFileBytes, saveRevision } from './revisions';
import { createWorkspace } from './workspaces';

const ENTRIES = `dn: o=x
objectClass: organization
objectClass: extensibleObject
o: x
userPassword: hunter1
`;

function configIn(folder: string, schema = '') {
  const database = `database mdb\nsuffix o=x\ndirectory ${folder}\nrootdn cn=admin,o=x\nrootpw hunter0\n`;
  return `${configPreamble(['core'], ['back_mdb'])}${schema}\n${database}`;
}

async function open(text: string) {
  const admin = await openConsole();
  const viewer = { ...admin, account: { ...admin.account, role: 'viewer' } };
  const snapshot = { ...snapshotOf({ main: text }), release: RELEASE };
  const { id } = await createWorkspace(admin, { name: 'Test', ...snapshot });
  return {
    upload: (ldif: string) => uploadDataset(admin, id, 'data.ldif', Buffer.from(ldif)),
    save: (baseRevision: number, main: string) =>
      saveRevision(admin, id, { ...snapshotOf({ main }), baseRevision, message: 'Edit' }),
    file: async (caller = viewer) => Buffer.from(await getFileBytes(caller, id, 1)).toString(),
    dataset: async () => new Response(await readDataset(viewer, id)).text(),
    admin,
  };
}

test("a viewer's configuration says that it is masked, and slapd refuses it in both formats", () =>
  withSlapdFolder(async (folder) => {
    const conf = configIn(folder.directory('data'));
    const ldif = convertConfig(loadConfigFromText(conf, RELEASE), 'cn-config').text;
    let count = 0;
    const slaptest = (text) => run('slaptest', ['-u', '-f', folder.write('tried.conf', text)]);
    const slapadd = (input) =>
      run('slapadd', ['-n0', '-F', folder.directory(`slapd.d-${count++}`)], { input });
    for (const [text, load] of [
      [conf, slaptest],
      [ldif, slapadd],
    ]) {
      const { file, admin } = await open(text);
      expect(await file(admin)).toBe(text);
      expect((await load(text)).status).toBe(0);
      expect(await file()).toMatch(/^# MASKED COPY/);
      expect((await load(await file())).status).toBe(1);
    }
  }));

test("a viewer's dataset says that it is masked, and no stand-in in it works as a password", () =>
  withSlapdFolder(async (folder) => {
    const conf = configIn(folder.directory('data'));
    const { upload, dataset } = await open(conf);
    await upload(ENTRIES);
    const masked = await dataset();
    expect(masked).toMatch(/^# MASKED COPY/);
    await expect(upload(masked)).rejects.toThrow("data.ldif is a viewer's masked copy");

    folder.writeConfig(conf);
    await folder.load(masked);
    const slapd = await folder.start();
    try {
      const standIn = /^userPassword: (.+)/m.exec(masked)[1];
      const bind = await run('ldapwhoami', ['-x', '-H', slapd.url, '-D', 'o=x', '-w', standIn]);
      expect(bind.status).toBe(49);
    } finally {
      await slapd.stop();
    }
  }));

test("a viewer's dataset follows the schema that came after it", async () => {
  const define = (name, rest) => `attributetype ( 1.2.3.${name.length} NAME '${name}' ${rest} )\n`;
  const { upload, save, dataset } = await open(configIn('/a', define('pin', 'SUP name')));
  const more = ['pin: 1234', 'door: hunter2', 'badge: Blue', 'wifiKey: hunter3', 'mail: a@x'];
  await upload(`${ENTRIES}${more.join('\n')}\ndescription: {SSHA}hunter4\nreqMod: door:= hunter5\n`);
  expect(await dataset()).toMatch(/pin: 1234.*mail: a@x/s);
  expect(await dataset()).not.toMatch(/hunter|Blue/);

  const schema = [
    define('pin', 'SUP userPassword'),
    define('door', 'SUP pin'),
    define('badge', 'SUP name'),
    define('wifiKey', 'SYNTAX 1.3.6.1.4.1.1466.115.121.1.40'),
  ];
  await save(1, configIn('/a', schema.join('')));
  expect(await dataset()).toContain('badge: Blue');
  expect(await dataset()).not.toMatch(/hunter|1234/);
});
