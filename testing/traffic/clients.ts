// Real programs as clients: OpenLDAP's tools, Postfix's postmap, and an application on the ldapts library.
import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'ldapts';
import { unpackedFolder } from '../../scripts/steps/slapd-releases.js';
import { run } from '../process';
import type { SimpleBind } from '../site/entries';
import { withSlapdFolder } from '../slapd';
import type { Visit } from './tap';

export type Account = SimpleBind | 'anonymous' | 'external';
type Program = Visit['run'];

function bindFlags(account: Account): string[] {
  if (account === 'external') return ['-Q', '-Y', 'EXTERNAL'];
  return account === 'anonymous' ? ['-x'] : ['-x', '-D', account.dn, '-w', account.password];
}

export function tool(name: string, account: Account, args: readonly string[] = [], input?: string): Program {
  return (url) => run(name, ['-H', url, ...bindFlags(account), ...args], { input, env: { LDAPNOINIT: '1' } });
}

/** One search for each filter, on one connection. */
export function searches(
  account: Account,
  base: string,
  filters: readonly string[],
  attributes: readonly string[] = [],
  flags: readonly string[] = [],
): Program {
  // ldapsearch cannot page through a file of filters.
  if (filters.length === 1)
    return tool('ldapsearch', account, ['-b', base, ...flags, ...filters, ...attributes]);
  const input = filters.map((filter) => `${filter.slice(1, -1)}\n`).join('');
  return tool('ldapsearch', account, ['-c', '-b', base, ...flags, '-f', '-', '(%s)', ...attributes], input);
}

/** Looks the keys up in an LDAP table with these settings, as Postfix does for a message. */
export function postmap(account: SimpleBind, settings: readonly string[], keys: readonly string[]): Program {
  const root = unpackedFolder('postfix');
  const libraries = join(root, 'usr/lib/postfix');
  return (url) =>
    withSlapdFolder((folder) => {
      // Postfix waits for a file that has only just been written.
      const write = (name: string, lines: readonly string[]): void =>
        utimesSync(folder.write(name, `${lines.join('\n')}\n`), 0, 0);
      write('main.cf', [
        ...['compatibility_level = 3.6', 'myhostname = mail.example.org'],
        ...[`meta_directory = ${folder.path}`, `shlib_directory = ${libraries}`],
        // It wants accounts that exist, and its own were never made.
        ...['mail_owner = nobody', 'default_privs = daemon', 'setgid_group = mail'],
      ]);
      write('dynamicmaps.cf', ['ldap postfix-ldap.so dict_ldap_open']);
      write('table.cf', [
        ...[`server_host = ${url}`, 'version = 3'],
        ...[`bind_dn = ${account.dn}`, `bind_pw = ${account.password}`, ...settings],
      ]);
      return run(
        join(root, 'usr/sbin/postmap'),
        ['-c', folder.path, '-q', '-', `ldap:${folder.path}/table.cf`],
        {
          input: `${keys.join('\n')}\n`,
          env: { LD_LIBRARY_PATH: libraries },
        },
      );
    });
}

/** The tools bind only once, so a library makes the connections that bind again. A refusal ends no step. */
export function application(steps: readonly ((client: Client) => Promise<unknown>)[]): Program {
  return async (url) => {
    const client = new Client({ url });
    for (const step of steps) await step(client).catch(() => undefined);
    await client.unbind();
  };
}
