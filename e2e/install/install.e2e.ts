import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runOrThrow } from '../../testing/process';
import { freePort } from '../../testing/free-port';
import { withSlapdFolder } from '../../testing/slapd';
import { expect, test } from '../support/fixtures';
import { walkJourney } from '../support/journey';
import { startNginx } from '../support/nginx';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

function contentsOf(folder: string) {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map(
    (name) => `${name} ${statSync(join(folder, name)).mtimeMs}`,
  );
}

/** `INSTALL_FROM` names another source, such as a git URL. */
async function install(folder: string) {
  const pack = async () => {
    await runOrThrow('npm', ['pack', '--ignore-scripts', '--pack-destination', folder], { cwd: ROOT });
    return join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.tgz'))!,
    );
  };
  const source = process.env.INSTALL_FROM ?? (await pack());
  await runOrThrow('npm', [
    'install',
    '--prefix',
    folder,
    '--prefer-offline',
    '--no-audit',
    '--no-fund',
    source,
  ]);
  return join(folder, 'node_modules/slapd-console');
}

test.use({ role: 'stranger', ignoreHTTPSErrors: true });

test('installed elsewhere, it checks files, and serves the whole journey behind nginx with TLS @long', ({
  page,
  ownServer,
}) =>
  withSlapdFolder(async (folder) => {
    test.setTimeout(900_000);
    const installed = await install(folder.path);
    const before = contentsOf(installed);
    const bin = join(folder.path, 'node_modules/.bin/slapd-console');
    const { stdout } = await runOrThrow(bin, ['check', '-'], { input: 'sizelimit 5\n', cwd: folder.path });
    expect(stdout).toContain('0 errors');
    const manifest = (name: string) => JSON.parse(readFileSync(join(installed, '.next', name), 'utf8'));
    const keys = [
      manifest('server/server-reference-manifest.json').encryptionKey,
      ...Object.values(manifest('prerender-manifest.json').preview),
    ];
    expect(keys.join('')).toMatch(/^[0=]+$/);

    const port = await freePort();
    const publicUrl = `https://localhost:${port}${process.env.SLAPD_CONSOLE_BASE_PATH ?? ''}`;
    ownServer.command = [bin];
    ownServer.port = String(await freePort());
    const stopNginx = await startNginx(folder, port, ownServer.port);
    try {
      await walkJourney(page, ownServer, '--public-url', publicUrl, '--trusted-proxy', '127.0.0.1');
      expect(page.url()).toContain(`${publicUrl}/w/`);
      expect(await page.context().cookies()).toContainEqual(
        expect.objectContaining({ secure: true, httpOnly: true }),
      );

      // The browser does not always ask for these, and Next would cache them.
      expect(await (await page.request.get(`${publicUrl}/icon.svg`)).text()).toContain('<svg');
      expect((await page.request.get(`${publicUrl}/no-such-page`)).status()).toBe(404);

      await page.getByTitle('Your account').click();
      await page.getByRole('menuitem', { name: 'Sign out' }).click();
      await expect(page).toHaveURL(`${publicUrl}/sign-in`);
      const headers = { 'x-forwarded-for': '203.0.113.9' };
      await page.request.post(`${publicUrl}/api/v1/session`, {
        headers,
        data: { username: 'a', password: 'b' },
      });
      await expect.poll(() => ownServer.output).toMatch(/"status":401,"ms":\d+,"address":"127.0.0.1"/);
      await page.goto('about:blank');
    } finally {
      await stopNginx();
      await ownServer.stop();
    }
    expect(contentsOf(installed)).toEqual(before);
  }));
