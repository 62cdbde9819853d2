import { existsSync, readdirSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, isAbsolute, join } from 'node:path';
import type { TlsLibrary } from '@/lib/config/catalog/start-needs';
import { type Release, RELEASES } from '@/lib/config/release';
import { runExecutable } from './program';

/** The usual places of slapd, which an ordinary user's PATH lacks. */
const PROGRAM_FOLDERS = [
  '/usr/sbin',
  '/usr/local/sbin',
  '/usr/local/libexec',
  '/opt/homebrew/opt/openldap/libexec',
];
const MODULE_FOLDERS = [
  '../lib/ldap',
  '../lib64/openldap',
  '../lib/openldap',
  '../libexec/openldap',
  '../../usr/lib/ldap',
];

export interface Installation {
  readonly program: string;
  readonly version: string;
  /** Undefined for a release that the console does not know. */
  readonly release?: Release;
  /** Where its modules are installed, if that is one of the usual places. */
  readonly moduleFolder?: string;
  /** Each overlay and `back_…` module, with its file, or null if it is compiled in. */
  readonly modules: Readonly<Record<string, string | null>>;
}

function moduleFolderOf(programFolder: string): string | undefined {
  return MODULE_FOLDERS.map((path) => join(/* turbopackIgnore: true */ programFolder, path)).find((path) =>
    existsSync(path),
  );
}

function moduleFiles(folder: string | undefined): [string, string][] {
  if (!folder) return [];
  return readdirSync(folder)
    .filter((file) => /^\w+\.(so|la)$/.test(file))
    .map((file) => [file.replace(/\..*/, ''), join(folder, file)]);
}

function compiledIn(report: string): [string, null][] {
  const listed = (kind: string): string[] =>
    new RegExp(`static ${kind}:\\n((?: +\\w+\\n)*)`).exec(report)?.[1]?.match(/\w+/g) ?? [];
  return [...listed('overlays'), ...listed('backends').map((name) => `back_${name}`)].map((name) => [
    name,
    null,
  ]);
}

/** Looks each time, so that slapd can be installed while the console runs. */
export async function findSlapd(
  folders: readonly string[] = [...(process.env.PATH ?? '').split(delimiter), ...PROGRAM_FOLDERS],
): Promise<Installation | undefined> {
  const folder = folders.find((path) => isAbsolute(path) && existsSync(join(path, 'slapd')));
  if (!folder) return undefined;
  const program = join(folder, 'slapd');
  const { output } = await runExecutable(program, ['-VVV']);
  const version = /slapd (\d[\d.]*\d)/.exec(output)?.[1] ?? 'of an unknown version';
  const release = RELEASES.find((known) => `${version}.`.startsWith(`${known}.`));
  const moduleFolder = moduleFolderOf(folder);
  const modules = Object.fromEntries([...moduleFiles(moduleFolder), ...compiledIn(output)]);
  return { program, version, release, moduleFolder, modules };
}

/**
 * Finds out slapd's TLS library. slapd does not report it, but only a build with OpenSSL checks the value of
 * TLSCRLCheck.
 */
export async function tlsLibraryOf({ program }: Installation): Promise<TlsLibrary | undefined> {
  const folder = await mkdtemp(join(tmpdir(), 'slapd-console-probe-'));
  const accepts = async (value: string): Promise<boolean> => {
    await writeFile(join(folder, 'slapd.conf'), `TLSCRLCheck ${value}\n`);
    return (await runExecutable(program, ['-T', 'test', '-u', '-f', 'slapd.conf'], folder)).ok;
  };
  try {
    if (!(await accepts('none'))) return undefined;
    return (await accepts('nonsense')) ? 'GnuTLS' : 'OpenSSL';
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
