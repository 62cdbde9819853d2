import { existsSync, readdirSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { runProgram } from './program';

/** An ordinary user's PATH lacks these. */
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
  /** Each overlay and `back_…` module, with its file, or null if it is compiled in. */
  readonly modules: Readonly<Record<string, string | null>>;
}

function moduleFiles(programFolder: string): [string, string][] {
  const folder = MODULE_FOLDERS.map((path) => join(/* turbopackIgnore: true */ programFolder, path)).find(
    (path) => existsSync(path),
  );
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
  const { output } = await runProgram(program, ['-VVV']);
  const version = /slapd (\d[\d.]*\d)/.exec(output)?.[1] ?? 'of an unknown version';
  return { program, version, modules: Object.fromEntries([...moduleFiles(folder), ...compiledIn(output)]) };
}
