// Reads a text as slapd will: an include leads to its very path, not to a namesake in the workspace.
import { readFileSync, realpathSync } from 'node:fs';
import { MAX_CONFIG_BYTES } from '@/lib/config/limits';
import { loadConfig } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import { type SourceFile, sourceFromBytes, sourceFromText } from '@/lib/config/source';
import type { Span } from '@/lib/config/syntax/types';
import { fileAt, type Snapshot } from '@/lib/workspace/snapshot';
import { type FoundPath, lookUp, type Machine, type Obstacle } from './machine';

export interface OpenedFile {
  /** In the workspace. */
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
  // The kernel's own files claim to be empty, and reading one may never end.
  if (stats.size === 0) return sourceFromText(path, '');
  try {
    const file = sourceFromBytes(path, readFileSync(path));
    return file.ok ? file.value : undefined;
  } catch {
    return undefined;
  }
}

/** The result may hold files from outside the workspace. Nothing that they say may be shown. */
export function loadFromDisk(machine: Machine, opened: readonly OpenedFile[], snapshot: Snapshot): Config {
  const own = new Map(opened.map(({ path, hostPath }) => [realPath(hostPath), fileAt(snapshot, path)]));
  const read = (path: string, includedFrom: string | undefined): SourceFile | undefined => {
    if (includedFrom === undefined) return fileAt(snapshot, path);
    const found = lookUp(machine, path);
    return typeof found === 'string' ? undefined : (own.get(realPath(found.path)) ?? readOutsideFile(found));
  };
  return loadConfig({ main: snapshot.mainPath, release: snapshot.release, read });
}

export function unreadIncludes(machine: Machine, config: Config): Obstacle[] {
  return config.includes.flatMap(({ file, directive: { args, span } }): Obstacle[] => {
    const path = args[0]?.value ?? '';
    const found = lookUp(machine, path);
    if (file || typeof found === 'string' || !found.stats.isFile()) return [];
    return [
      { kind: 'unchecked', span, message: `The console cannot read \`${path}\`, so it is not checked.` },
    ];
  });
}

/** The include in the workspace through which slapd comes to a place outside it. */
export function wayTo(
  span: Span,
  config: Config,
  snapshot: Snapshot,
): Config['includes'][number] | undefined {
  if (fileAt(snapshot, span.file)) return undefined;
  const include = config.includes.find(({ file }) => file === span.file);
  return include && (wayTo(include.directive.span, config, snapshot) ?? include);
}
