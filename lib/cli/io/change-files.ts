// Change files on the command line, and the configuration that they are for.
import { recordsReport } from '@/lib/check/report';
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';
import { type PatchedConfig, patchConfig } from '@/lib/plan/changes/patch/patch';
import { CliFailure } from '../failure';
import { formatDiagnostic } from '../output/diagnostics-text';
import { printMessage } from '../output/terminal';
import { hasModuleFile, requireServerConfig } from './server-config';
import { HostConfig, readChangeFile } from './read-config';

/** The path of whichever was given: a whole text, or --changes. */
export function textOrChanges(text: string | undefined, changes: string | undefined, name: string): string {
  if (text !== undefined && changes !== undefined)
    throw new CliFailure(`Give either ${name} or --changes, not both.`);
  const path = text ?? changes;
  if (path === undefined) throw new CliFailure(`Give ${name}, or a change file with --changes.`);
  return path;
}

export interface PatchedOnHost {
  readonly before: Config;
  /** Missing if a record would fail. */
  readonly after?: PatchedConfig & { readonly config: Config };
}

/** Prints the errors and warnings of the change files on standard error. No file is written. */
export async function patchOnHost(
  path: string,
  changePaths: readonly string[],
  release: Release,
): Promise<PatchedOnHost> {
  const host = await HostConfig.open(path);
  const before = requireServerConfig(path, host.load(release));
  const changes: SourceFile[] = [];
  for (const each of changePaths) changes.push(await readChangeFile(each));
  const reload = (files: readonly SourceFile[]): Config => host.loadWith(files, release);
  const { diagnostics, result } = patchConfig(before, changes, { reload, hasModuleFile });
  for (const each of recordsReport('', changes, diagnostics).diagnostics)
    printMessage(formatDiagnostic(each));
  if (!result) return { before };
  const emptied = before.files
    .filter((file) => result.absorbed.includes(file.path))
    .map((file) => ({ ...file, text: '' }));
  return { before, after: { ...result, config: reload([...result.files, ...emptied]) } };
}
