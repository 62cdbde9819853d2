import { readFileSync } from 'node:fs';
import { expectAccessible } from '../support/accessibility';
import { createWorkspace, json, savedBytes } from '../support/api';
import { LIVE_SUFFIX, ROOT_BIND, expect, test } from '../support/live';
import { choose, enter, field, verdict } from '../support/simulation';

const SETTINGS_FILE = 'amavis-ldap.conf';
const sample = (name: string) => readFileSync(new URL(`../../sample/${name}`, import.meta.url), 'utf8');
const panel = (page, name: string) => page.getByRole('region', { name, exact: true });
const outcome = (page, name: string) => page.getByRole('status', { name });
const warnings = (page) => page.getByRole('list', { name: 'Warnings' }).getByRole('listitem');
const winner = (page, attribute: string) =>
  page.getByRole('row', { name: attribute }).getByRole('cell', { name: /^Wins:/ });

test('a lookup in the dataset shows each step, and each warning leads to its cause', async ({
  page,
  openWorkspace,
}) => {
  await openWorkspace('mail');
  await page.getByRole('button', { name: 'orders+web@example.com' }).click();
  await enter(page, 'Sender', 'kim@example.net');
  await expect(panel(page, 'Keys').getByRole('listitem')).toHaveText([
    /orders\+web@example\.comfound/,
    /orders@example\.comfound/,
    ...[/orders\+web/, /orders/, /@example\.comfound/, /@\.example\.com/, /@\.com/, /@\.found/],
  ]);
  await expect(panel(page, 'Search')).toContainText(
    '(|(mail=orders+web@example.com)(mail=orders@example.com)',
  );
  await expect(winner(page, 'amavisSpamKillLevel')).toHaveText('12');
  await expect(winner(page, 'amavisSpamTagLevel')).toHaveText('4.0');
  await expect(outcome(page, 'The recipient is')).toContainText('Local');
  await expect(outcome(page, 'The sender is')).toContainText(
    /Whitelisted@example\.net .* The white list wins/,
  );
  await expect(outcome(page, 'Banned rules')).toContainText('ALLOW_ZIP, DEFAULT');

  await enter(page, 'Recipient', 'returns@shop.example.com');
  await expect(warnings(page)).toHaveText([/cn=shop.* ranking trap/, / tie, /, /ALLOW_PDF/]);
  await expectAccessible(page);

  await enter(page, 'Recipient', 'founder@example.com');
  await expect(warnings(page)).toHaveText([/ou=alumni.* the access rules hide it/]);
  await page.getByRole('link', { name: 'Show the trace' }).click();
  await expect(verdict(page)).toContainText('Denied');
  await expect(field(page, 'Who')).toHaveValue(/^cn=mail,/);
});

test("amavis's TLS sets the connection, until another is chosen", async ({ page, openWorkspace }) => {
  await openWorkspace('mail', {
    files: {
      'slapd.conf': sample('slapd.conf').replace('maxsize', 'security ssf=128\nmaxsize'),
      'schema/mail.schema': sample('schema/mail.schema'),
      [SETTINGS_FILE]: sample(SETTINGS_FILE),
    },
    ldif: sample('directory.ldif'),
  });
  await expect(outcome(page, 'The recipient is')).toContainText('Local');
  await page.getByRole('button', { name: 'Connection: 127.0.0.1, strength 256' }).click();
  await page.getByRole('button', { name: 'Plain TCP' }).click();
  await expect(warnings(page)).toHaveText([/confidentialityRequired.* defers the message/]);
  await expect(outcome(page, 'The recipient is')).toBeHidden();
  await page.keyboard.press('Escape');
  await page.getByRole('link', { name: 'Show the trace' }).click();
  await expect(verdict(page)).toContainText('confidentialityRequired');
});

test('pasted settings are checked, saved, printed back and hidden from a viewer', async ({
  page,
  api,
  openWorkspace,
}) => {
  const id = await openWorkspace('mail?view=settings');
  await page.getByRole('button', { name: 'Paste…' }).click();
  await field(page, 'Perl').fill(`$default_ldap = {
    base => 'ou=mail,dc=example,dc=com',
    timeout => five(),
    bind_dn => 'cn=mail,ou=services,dc=example,dc=com', bind_password => 'hunter2',
  };`);
  await expect(page.getByRole('list', { name: 'Left out' })).toHaveText(/^Line 3: The value of timeout/);
  await page.getByRole('button', { name: 'Fill in the settings' }).click();
  await expect(field(page, 'base')).toHaveValue('ou=mail,dc=example,dc=com');
  await expect(field(page, 'verify')).toHaveAccessibleDescription(/trusts any certificate/);

  await field(page, 'query_filter').fill('(mail=kim)');
  await expect(field(page, 'query_filter')).toHaveAccessibleDescription(/needs %m/);
  await expectAccessible(page);
  await field(page, 'query_filter').fill('(description=%m)');
  await field(page, 'Local domains').fill('');
  await field(page, 'Local domains').pressSequentially('a.org, b.org');
  await expect(panel(page, 'For amavisd.conf')).toContainText("query_filter => '(description=%m)',");

  await page.keyboard.press('Control+s');
  await enter(page, 'Message', 'Look up by description');
  await expect(page.getByText('Saved revision 2.')).toBeVisible();
  expect(String(await savedBytes(api.editor, id, 2, SETTINGS_FILE))).toMatch(
    /'hunter2'[^]*\( 'a.org', 'b.org' \)/,
  );
  const revision = await (await api.viewer.get(`/api/v1/workspaces/${id}/revisions/2`)).text();
  expect(revision).toContain('(description=%m)');
  expect(revision).not.toContain('hunter2');

  await choose(page, 'Lookup');
  await expect(warnings(page)).toHaveText([/^description has no equality index/]);
});

const MAIL_BIND = `cn=amavis,${LIVE_SUFFIX}`;
const account = (cn: string, mail: string, level: number) => `dn: cn=${cn},${LIVE_SUFFIX}
objectClass: organizationalRole\nobjectClass: amavisAccount\nmail: ${mail}\namavisSpamKillLevel: ${level}\n`;
const LIVE_MAIL = {
  parts: (folder) => ({
    global: `include ${folder.write('mail.schema', sample('schema/mail.schema'))}`,
    config: `access to * by dn.exact="${ROOT_BIND.dn}" read`,
    main: `access to filter=(cn=ana) attrs=amavisSpamKillLevel by * none
access to * by dn.exact="${MAIL_BIND}" read by * break`,
  }),
  entries: [
    `dn: ${MAIL_BIND}\nobjectClass: person\nsn: amavis\nuserPassword: hunter2\n`,
    account('ana', 'ana@example.org', 4),
    account('domain', '@example.org', 8),
  ].join('\n'),
};

test("the settings prefill a server, and a lookup there shows what amavis's bind sees", async ({
  page,
  api,
  liveServer,
  openWorkspace,
}) => {
  const live = await liveServer(LIVE_MAIL);
  const settings = `$default_ldap = { hostname => '${live.url}', base => '${LIVE_SUFFIX}',
    bind_dn => '${MAIL_BIND}', bind_password => 'hunter2' };`;
  await openWorkspace('mail?view=settings', { files: { 'slapd.conf': '', [SETTINGS_FILE]: settings } });
  await page.getByRole('button', { name: 'Add as a server…' }).click();
  await expect(field(page, 'DN')).toHaveValue(MAIL_BIND);
  await page.getByRole('button', { name: 'Add server' }).click();
  await page.getByRole('button', { name: 'ana@example.org' }).click();
  await expect(panel(page, 'Ranking').getByRole('link')).toHaveText([/^cn=ana,/, /^cn=domain,/]);
  await expect(winner(page, 'amavisSpamKillLevel')).toHaveText('8');
  const added = await field(page, 'Look in').inputValue();

  // The rootdn sees more, and so can tell what is hidden.
  await field(page, 'Look in').selectOption(live.id);
  await expect(warnings(page)).toHaveText([/hide amavisSpamKillLevel of cn=ana/]);
  await expect(winner(page, 'amavisSpamKillLevel')).toHaveText('8');
  await expectAccessible(page);
  await json(api.admin.delete(`/api/v1/servers/${added}`));
  await page.getByRole('link', { name: 'View as this bind' }).click();
  await expect(page.getByText('The server answers as it would to')).toContainText(MAIL_BIND);
});

test("the API traces lookups, within a viewer's bounds", async ({ api, liveServer }) => {
  const { id } = await liveServer(LIVE_MAIL);
  const ask = (data) =>
    api.viewer.post(`/api/v1/servers/${id}/mail-lookups`, { data: { address: 'ana@example.org', ...data } });
  expect((await json(ask({}))).winners).toEqual([
    { attribute: 'amavisSpamKillLevel', dn: `cn=ana,${LIVE_SUFFIX}`, values: ['4'] },
  ]);
  for (const data of [{ as: MAIL_BIND }, { base: 'cn=config' }, { queryFilter: '(userPassword=%m)' }])
    expect((await ask(data)).status(), JSON.stringify(data)).toBe(403);
  expect((await ask({ queryFilter: '(mail=ana)' })).status()).toBe(400);

  const question = { kind: 'amavis', address: 'abuse@example.com', base: 'dc=example,dc=com' };
  const data = { questions: [{ ...question, as: 'cn=mail,ou=services,dc=example,dc=com' }] };
  const path = `/api/v1/workspaces/${await createWorkspace(api.admin)}/simulations`;
  expect((await json(api.viewer.post(path, { data }))).answers[0].values.amavisSpamLover).toBe('TRUE');
});
