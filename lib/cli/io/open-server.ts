import { readFile } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import type { BoundServer } from '@/lib/slapd/apply/types';
import { Connection } from '@/lib/slapd/connection/connection';
import { ConnectionError } from '@/lib/slapd/connection/errors';
import type { Bind, Endpoint } from '@/lib/slapd/connection/types';
import { CliFailure } from '../failure';
import { cannotRead } from './read-input';
import type { ServerOptions } from './server-options';

async function contentOf(path: string | undefined): Promise<string | undefined> {
  if (path === undefined) return undefined;
  return readFile(path, 'utf8').catch((error: unknown) => Promise.reject(cannotRead(path, error)));
}

async function askPassword(): Promise<string> {
  const silent = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: silent, terminal: process.stdin.isTTY });
  process.stderr.write('Password: ');
  try {
    for await (const line of lines) return line;
    throw new CliFailure('no password was given');
  } finally {
    lines.close();
    process.stderr.write('\n');
  }
}

async function bindOf({ bindDn, mechanism, passwordFile, askPassword: asks }: ServerOptions): Promise<Bind> {
  const hasPassword = passwordFile !== undefined || asks;
  if (mechanism !== undefined) {
    if (mechanism.toUpperCase() !== 'EXTERNAL') throw new CliFailure('-Y takes only EXTERNAL');
    if (bindDn !== undefined || hasPassword) throw new CliFailure('-Y EXTERNAL takes no DN and no password');
    return { kind: 'external' };
  }
  if (bindDn === undefined) {
    if (hasPassword) throw new CliFailure('a password needs -D with the DN to bind as');
    return { kind: 'anonymous' };
  }
  if (!hasPassword) throw new CliFailure('-D needs a password: give -y FILE or -W');
  if (passwordFile !== undefined && asks) throw new CliFailure('give -y or -W, not both');
  // Editors end a file with a line break, which is hardly ever meant as part of the password.
  const password = (await contentOf(passwordFile))?.replace(/\r?\n$/, '') ?? (await askPassword());
  return { kind: 'simple', dn: bindDn, password };
}

export async function openServer(options: ServerOptions): Promise<BoundServer> {
  if (options.url === undefined) throw new CliFailure('name the server with -H, as in -H ldapi://');
  const bind = await bindOf(options);
  const endpoint: Endpoint = {
    url: options.url,
    startTls: options.starttls,
    ca: await contentOf(options.caFile),
    clientCertificate: await contentOf(options.certFile),
    clientKey: await contentOf(options.keyFile),
    timeoutMs: options.timeout && options.timeout * 1000,
  };
  try {
    return { connection: await Connection.open(endpoint, bind), bind };
  } catch (error) {
    throw error instanceof ConnectionError ? new CliFailure(`${error.message} ${error.advice}`) : error;
  }
}
