import { fileURLToPath } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { accounts, mailConfig, mailDn } from '@/testing/amavis/accounts';
import { SUFFIX } from '@/testing/amavis/generator';
import { AMAVIS_SCHEMA } from '@/testing/amavis/judge';
import { runCli } from '@/testing/cli';
import { SlapdFolder, configPreamble } from '@/testing/slapd';

const folder = new SlapdFolder();
afterAll(() => folder.remove());

const LDIF = accounts({
  domain: { mail: '@example.com', amavisSpamKillLevel: '6.50', amavisBlacklistSender: '@.example.net' },
  kim: { mail: 'kim@example.com', amavisSpamLover: 'TRUE' },
});
const data = ['--data', folder.write('mail.ldif', LDIF)];
const sample = (name) => fileURLToPath(new URL(`../../sample/${name}`, import.meta.url));

it('amavis needs nothing but an address and entries', async () => {
  const { status, stdout } = await runCli([
    'amavis',
    'Kim@example.com',
    ...data,
    '--sender',
    '<a@example.net>',
  ]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/1\. +cn=kim,.*key 2.*\n +2\. +cn=domain,/);
  expect(stdout).toMatch(/amavisSpamKillLevel +6\.50 +from cn=domain,/);
  expect(stdout).toMatch(/Sender +blacklisted\. `@\.example\.net`/);
});

it('amavis without a configuration takes any schema, and a key attribute of its own', async () => {
  const ldif = accounts({ kim: { objectClass: ['ownUser', 'amavisAccount'], ownAlias: 'Kim@example.com' } });
  const flags = [
    '--data',
    '-',
    '--query-filter',
    '(&(objectClass=ownUser)(ownAlias=%m))',
    '--format',
    'json',
  ];
  const { stdout, stderr } = await runCli(['amavis', 'kim@example.com', ...flags], { input: ldif });
  expect([JSON.parse(stdout).entries, stderr]).toEqual([[mailDn('kim')], '']);
});

it('amavis takes the bind from the settings, and flags override them', async () => {
  const { stdout } = await runCli([
    ...['amavis', 'founder@example.com', '--format', 'json', '--no-at-means-domain'],
    ...['--config', sample('slapd.conf'), '--data', sample('directory.ldif')],
    ...['--settings', sample('amavis-ldap.conf')],
  ]);
  expect(JSON.parse(stdout)).toMatchObject({
    keys: ['founder@example.com', 'founder@', 'example.com', '.example.com', '.com', '.'],
    warnings: [{ code: 'hidden-entry', message: expect.stringContaining('`cn=mail,ou=services,') }],
  });
});

it.each([
  ['--data', []],
  ['%m', [...data, '--query-filter', '(mail=kim)']],
  ['--config', [...data, '--as', mailDn('kim')]],
  ['deep.conf:1: Brackets', [...data, '--settings', folder.write('deep.conf', '{'.repeat(101))]],
  ['standard input', ['--data', '-', '--settings', '-']],
  ['missing.ldif', ['--data', 'missing.ldif']],
])('amavis cannot run, and names %s', async (cause, flags) => {
  expect(await runCli(['amavis', 'kim@example.com', ...flags])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
});

it('simulate answers each amavis question, and a bad one does not stop it', async () => {
  const question = { kind: 'amavis', address: 'kim+a@example.com', base: SUFFIX, recipientDelimiter: '+' };
  const lines = [
    { ...question, localDomains: 'example.com' },
    { kind: 'mail' },
    { ...question, sender: 'a@example.net' },
  ];
  const { status, stdout } = await runCli(
    ['simulate', '--config', folder.write('mail.conf', mailConfig()), ...data],
    {
      input: lines.map((line) => `${JSON.stringify(line)}\n`).join(''),
    },
  );
  const [bad, unknown, answer] = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(status).toBe(2);
  expect([bad.error, unknown.error]).toEqual([
    expect.stringMatching(/^localDomains/),
    expect.stringMatching(/amavis/),
  ]);
  expect(answer).toMatchObject({
    keys: ['kim+a@example.com', 'kim@example.com', '@example.com', '@.example.com', '@.com', '@.'],
    entries: [mailDn('kim'), mailDn('domain')],
    values: {
      amavisSpamLover: 'TRUE',
      amavisSpamKillLevel: '6.50',
      amavisBlacklistSender: ['@.example.net'],
    },
    ...{ local: true, whitelisted: false, blacklisted: true },
  });
  expect(answer.trace[0]).toMatchObject({
    file: expect.stringContaining('mail.conf'),
    line: expect.any(Number),
  });
});

it("on a server, amavis warns of what another bind cannot see, of cn=config's indexes and of a limit", async () => {
  const root = mailDn('root');
  folder.writeConfig(`${configPreamble()}include ${AMAVIS_SCHEMA}
database config\naccess to * by dn.exact="${root}" read
database mdb\nsuffix "${SUFFIX}"\nrootdn "${root}"\nrootpw sample\ndirectory ${folder.directory('data')}
index default eq\nindex name\nindex mail sub\nlimits anonymous size=1
access to attrs=amavisSpamLover by * none\naccess to * by * read\n`);
  await folder.load(LDIF, SUFFIX);
  const { url, stop } = await folder.start();
  const ask = async (...flags) => {
    const { status, stdout } = await runCli([
      'amavis',
      'kim@example.com',
      '-H',
      url,
      '--format',
      'json',
      ...flags,
    ]);
    return { status, ...JSON.parse(stdout) };
  };
  try {
    const bind = ['-D', root, '-y', folder.write('password', 'sample')];
    const answer = await ask(
      ...bind,
      '--as',
      mailDn('kim'),
      '--query-filter',
      '(|(mail=%m)(cn=%m))',
      '-b',
      SUFFIX,
    );
    expect(answer).toMatchObject({
      status: 0,
      entries: [mailDn('kim'), mailDn('domain')],
      warnings: [
        { code: 'hidden-attribute', trace: { entry: mailDn('kim'), attribute: 'amavisSpamLover' } },
        { code: 'no-index', message: expect.stringMatching(/^mail /) },
      ],
    });
    expect(answer.values).not.toHaveProperty('amavisSpamLover');
    expect(await ask()).toMatchObject({
      status: 1,
      result: 4,
      assumptions: [expect.stringContaining('cn=config')],
    });
  } finally {
    await stop();
  }
});
