// Change files on the command line, and the configuration that they are for.
import { recordsReport } from '@/lib/check/report';
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';
import { type PatchedConfig, patchConfig } from '@/lib/plan/changes/patch/patch';
import { CliFailure } from '../failure';
import { formatDiagnostic } from '../output/diagnostics-text';
import { printMessage } from '../output/terminal';
import { requireOneStandardInput } from './read-input';
import { hasModuleFile, requireServerConfig } from './server-config';
import { HostConfig, readChangeFile } from './read-config';

/** Exactly one of a whole text and --changes must be given, and at most one of all paths may be standard input. */
export function requireTextOrChanges(
  name: string,
  text: string | undefined,
  changes: readonly string[] | undefined,
  ...others: (string | undefined)[]
): void {
  if (text !== undefined && changes) throw new CliFailure(`Give either ${name} or --changes, not both.`);
  if (text === undefined && !changes) throw new CliFailure(`Give ${name}, or a change file with --changes.`);
  requireOneStandardInput(text, ...(changes ?? []), ...others);
}

export function readChangeFiles(paths: readonly string[] = []): Promise<SourceFile[]> {
  return Promise.all(paths.map(readChangeFile));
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
  const changes = await readChangeFiles(changePaths);
  const reload = (files: readonly SourceFile[]): Config => host.loadWith(files, release);
  const { diagnostics, result } = patchConfig(before, changes, { reload, hasModuleFile });
  for (const each of recordsReport('', changes, diagnostics).diagnostics)
    printMessage(formatDiagnostic(each));
  if (!result) return { before };
  // Its lines are those that `patch` prints, and of no file that exists.
  const patched = new HostConfig({ ...host.main, path: `${host.main.path} (patched)`, text: result.text });
  return { before, after: { ...result, config: patched.load(release) } };
}
