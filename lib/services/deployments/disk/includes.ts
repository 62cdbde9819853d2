// Loads a configuration as slapd will: an include reads its exact path, not a workspace file of the same name.
import { readFileSync, realpathSync } from 'node:fs';
import { MAX_CONFIG_BYTES } from '@/lib/config/limits';
import { loadConfig } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import { type SourceFile, sourceFromBytes, sourceFromText } from '@/lib/config/source';
import type { Span } from '@/lib/config/syntax/types';
import { fileAt, type Snapshot } from '@/lib/workspace/snapshot';
import { type FoundPath, findPath, type Machine, type StartupProblem } from './machine';

export interface OpenedFile {
  /** Its path in the workspace. */
  readonly path: string;
  readonly hostPath: string;
}

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

function readOutsideFile({ path, stats }: FoundPath): SourceFile | undefined {
  if (!stats.isFile() || stats.size > MAX_CONFIG_BYTES) return undefined;
  // Files such as those in /proc report a size of 0, and reading one may never end.
  if (stats.size === 0) return sourceFromText(path, '');
  try {
    const file = sourceFromBytes(path, readFileSync(path));
    return file.ok ? file.value : undefined;
  } catch {
    return undefined;
  }
}

/** The result may include files from outside the workspace. Their content must never be shown. */
export function loadFromDisk(machine: Machine, opened: readonly OpenedFile[], snapshot: Snapshot): Config {
  const own = new Map(opened.map(({ path, hostPath }) => [realPath(hostPath), fileAt(snapshot, path)]));
  const read = (path: string, includedFrom: string | undefined): SourceFile | undefined => {
    if (includedFrom === undefined) return fileAt(snapshot, path);
    const found = findPath(machine, path);
    return typeof found === 'string' ? undefined : (own.get(realPath(found.path)) ?? readOutsideFile(found));
  };
  return loadConfig({ main: snapshot.mainPath, release: snapshot.release, read });
}

export function includeProblems(machine: Machine, config: Config): StartupProblem[] {
  return config.includes.flatMap(({ file, directive: { args, span } }): StartupProblem[] => {
    const path = args[0]?.value ?? '';
    const found = findPath(machine, path);
    if (file || typeof found === 'string' || !found.stats.isFile()) return [];
    return [
      { kind: 'unchecked', span, message: `The console cannot read \`${path}\`, so it is not checked.` },
    ];
  });
}

/** For a span outside the workspace, the workspace's `include` line that leads to it. */
export function includeLeadingTo(
  span: Span,
  config: Config,
  snapshot: Snapshot,
): Config['includes'][number] | undefined {
  if (fileAt(snapshot, span.file)) return undefined;
  const include = config.includes.find(({ file }) => file === span.file);
  return include && (includeLeadingTo(include.directive.span, config, snapshot) ?? include);
}
