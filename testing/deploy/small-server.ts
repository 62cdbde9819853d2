// A small server to try single changes on.
import { Connection } from '@/lib/slapd/connection/connection';
import { LdapError } from '@/lib/slapd/connection/errors';
import type { Bind } from '@/lib/slapd/connection/types';
import { MONITOR_MODULES, type SlapdFolder, configPreamble } from '../slapd';
import { CONFIG_DATABASE, type ConfigServer, withConfigServer } from './server';

export const SUFFIX = 'o=small';
export const DATA_ADMIN = { kind: 'simple', dn: `cn=admin,${SUFFIX}`, password: 'data-secret' } as const;

/** The lines that each part gets beyond what it needs. */
export interface Parts {
  readonly global?: string;
  readonly config?: string;
  /** Databases before the main one. */
  readonly before?: string;
  readonly main?: string;
  readonly after?: string;
}

export function database(folder: SlapdFolder, suffix: string, lines = ''): string {
  return `database mdb\nsuffix "${suffix}"\ndirectory ${folder.directory(suffix)}\n${lines}\n`;
}

export function smallConfig(
  folder: SlapdFolder,
  { global = '', config = '', before = '', main = '', after = '' }: Parts = {},
): string {
  const own = `rootdn "${DATA_ADMIN.dn}"\nrootpw ${DATA_ADMIN.password}\n${main}`;
  return [
    configPreamble(undefined, ['back_mdb', ...MONITOR_MODULES]),
    global,
    CONFIG_DATABASE + config,
    before,
    database(folder, SUFFIX, own),
    after,
    '',
  ].join('\n');
}

export interface SmallServer extends ConfigServer {
  textWith(parts: Parts): string;
}

/** The server holds its suffix and `people` entries below it. */
export function withSmallServer(
  parts: Parts | ((folder: SlapdFolder) => Parts | Promise<Parts>),
  use: (server: SmallServer) => Promise<void>,
  { bind, people = 9 }: { bind?: Bind; people?: number } = {},
): Promise<void> {
  const start = async (folder: SlapdFolder): Promise<string> => {
    const text = smallConfig(folder, typeof parts === 'function' ? await parts(folder) : parts);
    const person = (_: unknown, at: number): string =>
      `dn: cn=p${at},${SUFFIX}\nobjectClass: person\nsn: number ${at}\n`;
    folder.writeConfig(text);
    await folder.load(
      [`dn: ${SUFFIX}\nobjectClass: organization\n`, ...Array.from({ length: people }, person)].join('\n'),
      SUFFIX,
    );
    return text;
  };
  return withConfigServer(
    start,
    (server) => use(Object.assign(server, { textWith: (other: Parts) => smallConfig(server.folder, other) })),
    bind,
  );
}

/** How many entries a new anonymous client finds, or the code with which it is refused. */
export async function found(
  { slapd }: ConfigServer,
  filter = '(objectClass=*)',
  base = SUFFIX,
  scope: 'base' | 'sub' = 'sub',
): Promise<number | string> {
  const connection = await Connection.open({ url: slapd.url }, { kind: 'anonymous' });
  try {
    return (await connection.search({ base, scope, filter, attributes: ['1.1'] })).entries.length;
  } catch (error) {
    if (error instanceof LdapError) return `code ${error.code}`;
    throw error;
  } finally {
    connection.close();
  }
}
