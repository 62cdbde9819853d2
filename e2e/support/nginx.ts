import { expect } from '@playwright/test';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeCertificate } from '../../testing/certificates';
import { TOOL_PATH } from '../../testing/release';
import type { SlapdFolder } from '../../testing/slapd';

/** Real nginx on loopback, with the documented example and nothing changed but its ports and files. */
export async function startNginx(folder: SlapdFolder, port: number, consolePort: string) {
  const { path, keyPath } = await makeCertificate(folder, 'localhost');
  const site = readFileSync(new URL('../../examples/nginx.conf', import.meta.url), 'utf8')
    .replace('listen 443', `listen 127.0.0.1:${port}`)
    .replace('/etc/ssl/console.pem', path)
    .replace('/etc/ssl/private/console.key', keyPath)
    .replace(':3000', `:${consolePort}`);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${kind};`,
  );
  const config = folder.write(
    'nginx.conf',
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
http { access_log off; ${temporary.join(' ')}
${site}}`,
  );
  const nginx = spawn('nginx', ['-p', folder.path, '-c', config], {
    env: { PATH: TOOL_PATH },
    stdio: 'ignore',
  });
  // It writes this file once it listens.
  await expect.poll(() => existsSync(join(folder.path, 'nginx.pid'))).toBe(true);
  return async () => void (nginx.kill() && (await once(nginx, 'exit')));
}
