import { PASSWORD, createWorkspace, json, saveRevision, savedBytes, setUpAccounts } from '../support/api';
import { editorLines, goTo } from '../support/editor';
import { EXAMPLE_CONF, EXAMPLE_LDIF, ROOT_PASSWORD, USER_PASSWORD } from '../support/example';
import { expect, test } from '../support/fixtures';

test('another host name and another origin are refused', async ({ api }) => {
  expect((await api.admin.get('/api/health', { headers: { host: 'other.example' } })).status()).toBe(403);
  const response = await api.admin.post('/api/v1/workspaces/sample', {
    headers: { origin: 'https://other.example' },
  });
  expect([response.status(), (await response.json()).error.message]).toEqual([
    403,
    expect.stringContaining('another site'),
  ]);
});

test('each page has a new nonce, which all of its scripts carry', async ({ api }) => {
  const [first, second] = [await api.admin.get('/workspaces'), await api.admin.get('/workspaces')];
  const nonceOf = (response) =>
    /script-src 'self' 'nonce-([^']+)' 'strict-dynamic';/.exec(
      response.headers()['content-security-policy'],
    )![1];
  expect(nonceOf(first)).not.toBe(nonceOf(second));
  const scripts = (await first.text()).match(/<script[^>]*>/g)!;
  expect(scripts.filter((tag) => !tag.includes(`nonce="${nonceOf(first)}"`))).toEqual([]);
});

test('guessing is limited, whatever address the request claims, and no password is stored', async ({
  ownServer,
  request,
}) => {
  await setUpAccounts(await ownServer.start());
  const signIn = async (username: string, password: string, claimed = '192.0.2.99') => {
    const headers = { 'x-forwarded-for': claimed, 'x-real-ip': claimed, 'x-slapd-console-client': claimed };
    return (
      await request.post(`${ownServer.url}/api/v1/session`, { headers, data: { username, password } })
    ).status();
  };
  const statuses = await Promise.all(
    [1, 2, 3, 4, 5, 6, 7].map((n) => signIn(n % 2 ? 'editor' : 'EDITOR', 'a wrong guess', `192.0.2.${n}`)),
  );
  expect(statuses.sort()).toEqual([401, 401, 401, 401, 401, 429, 429]);
  expect(await signIn('editor', PASSWORD)).toBe(429);
  expect(await signIn('viewer', PASSWORD)).toBe(204);

  expect(await signIn(PASSWORD, 'in the wrong field')).toBe(401);
  const stored = ownServer.storedTexts();
  expect([...stored, ownServer.output].filter((text) => text.includes(PASSWORD))).toEqual([]);
});

test.describe('as a viewer', () => {
  test.use({ role: 'viewer' });

  test('no file, revision, diff, download or dataset brings a secret', async ({ page, api }) => {
    const withSecret = (n: number) => ({
      'slapd.conf': `${EXAMPLE_CONF}rootpw ${ROOT_PASSWORD}${n}\n#rootpw ${ROOT_PASSWORD}\ninclude replica.conf\nidletimeout ${n}\n`,
      'replica.conf': `syncrepl rid=1 provider=ldap://a\n  credentials="${ROOT_PASSWORD}"\n`,
      'ldap.secret': ROOT_PASSWORD,
    });
    const id = await createWorkspace(api.admin, { files: withSecret(1), ldif: EXAMPLE_LDIF });
    await json(saveRevision(api.admin, id, 1, withSecret(2)));

    const received: Promise<string>[] = [];
    page.on('response', (response) => received.push(response.text().catch(() => '')));
    await page.goto(`/w/${id}/editor`);
    await expect(editorLines(page)).toContainText('rootpw ********');
    await expect(page.getByRole('button', { name: 'Save' })).toBeHidden();
    await goTo(page, 'History');
    await expect(page.getByRole('region', { name: 'Changes' })).toContainText('idletimeout 2');

    const dataset = await (await api.viewer.get(`/api/v1/workspaces/${id}/dataset`)).text();
    expect(dataset).toMatch(/^userPassword: /m);
    const downloads = Object.keys(withSecret(1)).map((path) =>
      savedBytes(api.viewer, id, 1, path).then(String),
    );
    const audit = (await api.admin.get('/api/v1/audit-events')).text();
    const all = [dataset, ...(await Promise.all([...received, ...downloads, audit]))].join('\n');
    expect([all.includes(ROOT_PASSWORD), all.includes(USER_PASSWORD)]).toEqual([false, false]);

    expect(String(await savedBytes(api.editor, id, 1))).toContain(ROOT_PASSWORD);
    expect(await (await api.editor.get(`/api/v1/workspaces/${id}/dataset`)).text()).toBe(EXAMPLE_LDIF);
  });

  test('a large configuration is masked too', async ({ api }) => {
    const id = await createWorkspace(api.admin, {
      files: { 'slapd.conf': `${'# padding\n'.repeat(40_000)}rootpw ${ROOT_PASSWORD}\n` },
    });
    expect(String(await savedBytes(api.viewer, id, 1)).slice(-16)).toBe('rootpw ********\n');
  });
});
