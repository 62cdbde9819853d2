import { readFileSync, readdirSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { MAX_CONFIG_BYTES, MAX_CONFIG_LINES, countLines, tooManyLines } from '@/lib/config/limits';
import { SLAPD_D_MAIN, loadConfig } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { type SourceFile, baseName, sourceFromBytes } from '@/lib/config/source';
import { CliFailure, FILE_REASONS } from '../failure';
import { STANDARD_INPUT, cannotRead, checkSize, readInput } from './read-input';

function decode(path: string, bytes: Uint8Array): SourceFile {
  const file = sourceFromBytes(path, bytes);
  if (!file.ok) throw new CliFailure(`${path}: ${file.error.message}`);
  if (countLines(file.value.text) > MAX_CONFIG_LINES) throw new CliFailure(tooManyLines(path));
  return file.value;
}

function readFile(path: string): SourceFile {
  try {
    checkSize(path, statSync(path).size, MAX_CONFIG_BYTES);
    return decode(path, readFileSync(path));
  } catch (error) {
    throw error instanceof CliFailure ? error : cannotRead(path, error);
  }
}

function kindOf(path: string): 'file' | 'folder' | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : undefined;
  } catch {
    return undefined;
  }
}

function listFiles(folder: string): string[] {
  if (kindOf(folder) !== 'folder') return [];
  try {
    return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
  } catch (error) {
    throw cannotRead(folder, error);
  }
}

async function readMain(path: string): Promise<SourceFile> {
  if (path === STANDARD_INPUT || !kindOf(path)) return decode(path, await readInput(path, MAX_CONFIG_BYTES));
  if (kindOf(path) === 'file') return readFile(path);
  const main = [
    join(path, SLAPD_D_MAIN),
    join(path, 'slapd.d', SLAPD_D_MAIN),
    `${path.replace(/\/+$/, '')}.ldif`,
  ].find((candidate) => baseName(candidate) === SLAPD_D_MAIN && kindOf(candidate) === 'file');
  if (main) return readFile(main);
  // This throws if the folder cannot be read, which is the more useful error.
  listFiles(path);
  throw new CliFailure(`${path} is a folder without ${SLAPD_D_MAIN}, so it is no slapd.d`);
}

/** The files of a configuration on this machine. It can be loaded again, for another release or after edits. */
export class HostConfig {
  private readonly files = new Map<string, SourceFile>();

  constructor(private readonly main: SourceFile) {
    this.replace(main);
  }

  static async open(path: string): Promise<HostConfig> {
    return new HostConfig(await readMain(path));
  }

  /** Later loads use this file instead of the one on disk. */
  replace(file: SourceFile): void {
    this.files.set(resolve(file.path), file);
  }

  load(release: Release): Config {
    return loadConfig({
      main: this.main.path,
      release,
      list: listFiles,
      read: (path, includedFrom) =>
        includedFrom === undefined ? this.read(path) : this.readInclude(path, includedFrom),
    });
  }

  private read(path: string): SourceFile {
    const file = this.files.get(resolve(path)) ?? readFile(path);
    this.replace(file);
    return file;
  }

  /** Looks for an included file at its own path, and then by its name beside the configuration. */
  private readInclude(path: string, includedFrom: string): SourceFile | undefined {
    const folders = [dirname(this.main.path), dirname(includedFrom)];
    const own = isAbsolute(path) ? [path] : [path, ...folders.map((folder) => join(folder, path))];
    const beside = folders
      .map((folder) => join(folder, baseName(path)))
      .filter((candidate) => relative(candidate, includedFrom) !== '');
    for (const candidate of [...own, ...beside].filter((each) => kindOf(each) === 'file')) {
      try {
        return this.read(candidate);
      } catch (error) {
        // slapd may have the permission that this user lacks, so an unreadable include only counts as missing.
        if (!(error instanceof CliFailure && error.message.endsWith(FILE_REASONS.EACCES ?? ''))) throw error;
      }
    }
    return undefined;
  }
}

/** Reads a slapd.conf, a cn=config LDIF, a slapd.d folder or standard input. */
export async function readConfig(path: string, release: Release): Promise<Config> {
  return (await HostConfig.open(path)).load(release);
}
