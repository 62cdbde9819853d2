import { readFileSync, readdirSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { MAX_CONFIG_BYTES, MAX_CONFIG_LINES, countLines, tooManyLines } from '@/lib/config/limits';
import { SLAPD_D_MAIN, loadConfig } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import { pieceKindOf } from '@/lib/config/pieces/kind';
import type { Release } from '@/lib/config/release';
import { type SourceFile, baseName, sourceFromBytes } from '@/lib/config/source';
import { MAX_DATASET_BYTES } from '@/lib/workspace/limits';
import { CliFailure, FILE_REASONS } from '../failure';
import { STANDARD_INPUT, cannotRead, checkSize, readInput, fromUtf8 } from './read-input';

function decodeAnySize(path: string, bytes: Uint8Array): SourceFile {
  const file = sourceFromBytes(path, bytes, fromUtf8);
  if (!file.ok) throw new CliFailure(`${path}: ${file.error.message}`);
  return file.value;
}

function withinLimits(file: SourceFile): SourceFile {
  if (countLines(file.text) > MAX_CONFIG_LINES) throw new CliFailure(tooManyLines(file.path));
  return file;
}

function decode(path: string, bytes: Uint8Array): SourceFile {
  return withinLimits(decodeAnySize(path, bytes));
}

/** A change file, or - for standard input. */
export async function readChangeFile(path: string): Promise<SourceFile> {
  return decode(path, await readInput(path, MAX_CONFIG_BYTES));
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

  constructor(readonly main: SourceFile) {
    this.replace(main);
  }

  static async open(path: string): Promise<HostConfig> {
    return new HostConfig(await readMain(path));
  }

  /** An LDIF of data may be far larger than a configuration, and is returned as it is. */
  static async openOrData(path: string): Promise<HostConfig | SourceFile> {
    if (kindOf(path) === 'folder') return HostConfig.open(path);
    const bytes = await readInput(path, (start) =>
      /^dn *:/im.test(new TextDecoder().decode(start).replaceAll('\0', ''))
        ? MAX_DATASET_BYTES
        : MAX_CONFIG_BYTES,
    );
    const file = decodeAnySize(path, bytes);
    if (pieceKindOf(file.text) === 'data' && baseName(path) !== SLAPD_D_MAIN) return file;
    checkSize(path, bytes.length, MAX_CONFIG_BYTES);
    return new HostConfig(withinLimits(file));
  }

  /** Loads it with other texts for some files, which later loads do not use. */
  loadWith(files: readonly SourceFile[], release: Release): Config {
    const edited = new HostConfig(this.main);
    for (const file of [...this.files.values(), ...files]) edited.replace(file);
    return edited.load(release);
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
