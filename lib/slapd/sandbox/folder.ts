import { mkdir, mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { SandboxFiles } from '@/lib/config/sandbox/files';
import { SandboxRefusal } from '@/lib/config/sandbox/lines';
import type { SandboxNote } from '@/lib/config/sandbox/notes';
import { parseAddress } from '../connection/address';
import { serveFolder, type SlapdProcess } from './process';
import { errorSummary, runExecutable, type ProgramResult } from './program';

const ENTRIES_FILE = 'entries.ldif';
const FOLDER_PREFIX = 'slapd-console-sandbox-';

/** Whether the URL leads, by whatever path, to the socket of a sandbox. */
export async function isSandboxSocket(url: string): Promise<boolean> {
  const address = parseAddress(url);
  if (!address.ok || address.value.scheme !== 'ldapi') return false;
  return (await realpath(address.value.path).catch(() => '')).includes(FOLDER_PREFIX);
}

/** A private temporary folder with a configuration and its loaded databases. */
export class SandboxFolder {
  readonly notes: SandboxNote[] = [];

  private constructor(
    private readonly program: string,
    readonly path: string,
  ) {}

  static async create(program: string, files: SandboxFiles): Promise<SandboxFolder> {
    const folder = new SandboxFolder(program, await mkdtemp(join(tmpdir(), FOLDER_PREFIX)));
    try {
      await folder.fill(files);
      return folder;
    } catch (error) {
      await folder.remove();
      throw error;
    }
  }

  /** Runs `slapadd`, `slapacl` or the like, named without `slap`. */
  tool(name: string, args: readonly string[]): Promise<ProgramResult> {
    return runExecutable(this.program, ['-T', name, '-f', 'slapd.conf', ...args], this.path);
  }

  serve(): Promise<SlapdProcess> {
    return serveFolder(this.program, this.path);
  }

  remove(): Promise<void> {
    return rm(this.path, { recursive: true, force: true });
  }

  private async fill({ conf, databases, notes }: SandboxFiles): Promise<void> {
    this.notes.push(...notes);
    await writeFile(join(this.path, 'slapd.conf'), conf);
    for (const { folder } of databases) await mkdir(join(this.path, folder));
    const test = await this.tool('test', ['-u']);
    if (!test.ok) throw new SandboxRefusal(`slapd refuses the configuration. ${errorSummary(test.output)}`);
    for (const [index, { ldif }] of databases.entries()) await this.load(index + 1, ldif);
    await rm(join(this.path, ENTRIES_FILE), { force: true });
  }

  private async load(database: number, ldif: string): Promise<void> {
    await writeFile(join(this.path, ENTRIES_FILE), ldif);
    const { output } = await this.tool('add', ['-q', '-c', '-g', '-n', String(database), '-l', ENTRIES_FILE]);
    const refusals = output.split('\n').filter((line) => /^slapadd: (dn=|could not (add|parse))/.test(line));
    if (refusals.length === 0) return;
    const reason = `slapd refused them. The first: ${refusals[0]?.replace(/^slapadd: | \(line=\d+\)/g, '')}`;
    this.notes.push({ subject: `${refusals.length} of the entries`, reason });
  }
}
