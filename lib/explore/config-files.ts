import { applyFixes } from '@/lib/check/fix';
import type { Fix } from '@/lib/config/diagnostic';
import { loadConfigFromFiles } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';

/** One version of a workspace's configuration. */
export interface ConfigFiles {
  readonly files: readonly SourceFile[];
  readonly mainPath: string;
  readonly release: Release;
}

export function loadWithFix({ files, mainPath, release }: ConfigFiles, fix: Fix): Config {
  const fixed = applyFixes(files, [fix]);
  const edited = files.map((file) => fixed.find(({ path }) => path === file.path) ?? file);
  return loadConfigFromFiles(edited, mainPath, release);
}
