import { expect, test } from 'vitest';
import { mdb, planBetween, serverWith } from '@/testing/deploy/model';
import { explainTree } from './explain';
import { planLdif } from './ldif';
import { maskPlan, maskServerConfig, maskValue } from './mask';

const withSecrets = (secret) => ({
  main: `rootpw {SSHA}${secret}-hash\nsyncrepl rid=1 provider=ldap://a searchbase=cn=main credentials=${secret}`,
  after: mdb(secret.slice(-1), `rootdn cn=${secret.slice(-1)}\nrootpw ${secret}`),
});

test('each kind of write is rendered as ldapmodify takes it', () => {
  const steps = [
    { kind: 'add', dn: 'cn=a', attributes: { cn: ['a', { base64: '/w==' }] } },
    {
      kind: 'modify',
      dn: 'cn=a',
      changes: [{ operation: 'delete', attribute: 'olcThreads', values: ['4'] }],
    },
    { kind: 'rename', dn: 'cn=a', newRdn: 'cn=b' },
    { kind: 'delete', dn: 'cn=b' },
  ].map((write) => ({ write }));
  expect(planLdif({ steps }).split('\n\n')).toEqual([
    'dn: cn=a\nchangetype: add\ncn: a\ncn:: /w==',
    'dn: cn=a\nchangetype: modify\ndelete: olcThreads\nolcThreads: 4\n-',
    'dn: cn=a\nchangetype: modrdn\nnewrdn: cn=b\ndeleteoldrdn: 1',
    'dn: cn=b\nchangetype: delete\n',
  ]);
  expect(planLdif({ steps: [] })).toBe('');
});

test('a step is described in the words of slapd.conf', () => {
  const { steps } = planBetween(
    { main: 'sizelimit 9\ntimelimit 9' },
    { main: 'sizelimit 20\naccess to * by * read' },
  );
  expect(steps).toMatchObject([
    {
      summary: 'In the database cn=main, add 1 access rule, change sizelimit and remove timelimit.',
      details: ['+ access to * by * read', '- sizelimit 9', '+ sizelimit 20', '- timelimit 9'],
    },
  ]);
});

test.each([
  ['olcRootPW', '{SSHA}abcdefgh', '{SSHA}********'],
  ['olcSyncrepl', 'rid=1 credentials="two words" scope=sub', 'rid=1 credentials=******** scope=sub'],
  ['olcTLSCertificateKey;binary', { base64: 'YQ==' }, '********'],
  ['olcOwnPassword', 'secret', '********'],
  ['olcSuffix', 'cn=main', 'cn=main'],
])('%s: %j is shown as %j', (attribute, value, shown) => {
  expect(maskValue(attribute, value)).toBe(shown);
});

test('no secret is left in a masked plan or server, or in the explained tree', () => {
  const server = serverWith(withSecrets('hunter2-a'));
  const plan = planBetween(server, withSecrets('hunter2-b'));
  expect(JSON.stringify(plan)).toMatch(/hunter2-b.*hunter2-a|hunter2-a.*hunter2-b/);
  expect(JSON.stringify([maskPlan(plan), maskServerConfig(server), explainTree(server)])).not.toContain(
    'hunter2',
  );
});

test('the explained tree has titles, and says how each setting can be edited', () => {
  const root = explainTree(
    serverWith({
      global: 'moduleload deref',
      main: 'rootpw secret\nlastmod on\naccess to * by * read\noverlay deref',
    }),
  );
  expect(root.children.map(({ title }) => title)).toEqual([
    'Modules',
    'Schemas',
    'Frontend',
    'Config database',
    'cn=main (mdb)',
  ]);
  expect(root.children[0].settings).toMatchObject([{ directive: 'moduleload', isEditable: false }]);
  expect(root.children[4].children).toMatchObject([{ kind: 'overlay', title: 'deref' }]);
  expect(root.children[4].settings.slice(-3)).toMatchObject([
    { directive: 'rootpw', isMultiple: false, values: [{ text: '********', isMasked: true }] },
    { directive: 'lastmod', isDefault: true },
    {
      directive: 'access',
      isOrdered: true,
      caution: expect.stringContaining('shut clients out'),
      values: [{ text: 'to * by * read', isMasked: false }],
    },
  ]);
});
