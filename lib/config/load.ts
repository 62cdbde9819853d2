import { readCnConfig } from './cn-config/reader';
import { detectFormat } from './format';
import { checkSubordinates } from './loading/blocks';
import { ConfigBuilder, type KnownSchema } from './loading/builder';
import { ConfReader } from './loading/conf-reader';
import type { ReadFile } from './loading/includes';
import type { Config } from './model/types';
import { readAlone } from './pieces/assumptions';
import { pieceKindOf } from './pieces/kind';
import type { Release } from './release';
import { type SourceFile, baseName, sourceFromText } from './source';

export interface LoadOptions {
  readonly main: string;
  readonly read: ReadFile;
  readonly release: Release;
  /** The paths of all files below a folder. Only a slapd.d needs it. */
  readonly list?: (folder: string) => readonly string[];
}

export const SLAPD_D_MAIN = 'cn=config.ldif';

function filesBelow(main: SourceFile, { list, read }: LoadOptions): SourceFile[] {
  if (baseName(main.path) !== SLAPD_D_MAIN) return [];
  const paths = list?.(main.path.slice(0, -'.ldif'.length)).filter((path) => path.endsWith('.ldif')) ?? [];
  return paths.toSorted().flatMap((path) => read(path, undefined) ?? []);
}

function readInto(builder: ConfigBuilder, main: SourceFile, options: LoadOptions): ConfigBuilder {
  if (builder.format === 'slapd.conf') new ConfReader(builder, options.read).readFile(main);
  else readCnConfig(builder, main, filesBelow(main, options), options.read);
  checkSubordinates(builder);
  return builder;
}

function buildWhole(main: SourceFile, options: LoadOptions, piece?: 'data'): ConfigBuilder {
  const build = (compiledIn: Iterable<string>): ConfigBuilder => {
    const builder = new ConfigBuilder(options.release, detectFormat(main.text), piece);
    for (const module of compiledIn) builder.addSchemaOf(module);
    return readInto(builder, main, options);
  };
  const builder = build([]);
  // The schema of a compiled-in overlay exists from the first line, which only a later line reveals.
  const needsSecondPass =
    builder.impliedModules.size > 0 &&
    builder.diagnostics.some(({ code }) => /^unknown-(attribute|class)$/.test(code));
  return needsSecondPass ? build(builder.impliedModules) : builder;
}

function buildPieceOrWhole(main: SourceFile, options: LoadOptions): ConfigBuilder {
  const piece = pieceKindOf(main.text);
  if (piece === undefined || piece === 'data') return buildWhole(main, options, piece);
  const read = (known: KnownSchema): ConfigBuilder[] => {
    const builder = new ConfigBuilder(options.release, detectFormat(main.text), piece, known);
    builder.isIncomplete = true;
    return [readInto(builder, main, options)];
  };
  const [alone] = readAlone(options.release, read);
  // An included file may turn out to hold the top entry.
  return alone?.piece ? alone : buildWhole(main, options);
}

/** Reads a configuration in either format, or a piece of one. Whatever is wrong with it becomes a diagnostic. */
export function loadConfig(options: LoadOptions): Config {
  const found = options.read(options.main, undefined);
  const main = found ?? sourceFromText(options.main, '');
  const builder = buildPieceOrWhole(main, options);
  if (!found)
    builder.error('missing-include', { file: main.path, start: 0, end: 0 }, `${main.path} was not found.`);
  return builder.toConfig();
}

function sharedEnding(a: string, b: string): number {
  const [first, second] = [a, b].map((path) => path.split(/[\\/]/).toReversed());
  const differing = first?.findIndex((part, index) => part !== second?.[index]) ?? 0;
  return differing < 0 ? (first?.length ?? 0) : differing;
}

/** For a workspace: an include leads to the file whose path has the longest ending in common with it. */
export function loadConfigFromFiles(files: readonly SourceFile[], main: string, release: Release): Config {
  const read: ReadFile = (path, includedFrom) => {
    const exact = files.find((file) => file.path === path);
    if (exact || includedFrom === undefined) return exact;
    const sameName = files.filter(
      (file) => baseName(file.path) === baseName(path) && file.path !== includedFrom,
    );
    return sameName.toSorted((a, b) => sharedEnding(b.path, path) - sharedEnding(a.path, path))[0];
  };
  const list = (folder: string): string[] =>
    files.map(({ path }) => path).filter((path) => path.startsWith(`${folder}/`));
  return loadConfig({ main, read, release, list });
}

/** A configuration that is one text, with only the built-in schemas to include. */
export function loadConfigFromText(text: string, release: Release, path = 'slapd.conf'): Config {
  return loadConfigFromFiles([sourceFromText(path, text)], path, release);
}
