import { recordsReport } from '@/lib/check/report';
import { convertConfig } from '@/lib/config/convert/convert';
import { SLAPD_D_MAIN } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { type SourceFile, baseName, sourceFromText, sourceToBytes } from '@/lib/config/source';
import { isMixed } from '@/lib/ldap/decode';
import { WIDEST_RELEASE, upgradeConfig, withChangedIncludes } from '@/lib/config/upgrade/upgrade';
import { EXIT_NO } from '../failure';
import { checkDataset, readDatasetFile } from '../io/dataset-check';
import { HostConfig } from '../io/read-config';
import { requireDataForSeed } from '../io/read-dataset';
import { requireOneStandardInput } from '../io/read-input';
import { reportErrors } from '../output/config-errors';
import { formatDiagnostic, printNotes } from '../output/diagnostics-text';
import { print, printMessage } from '../output/terminal';

/** A folder cannot be printed, so a slapd.d is upgraded as the one LDIF that `slapadd -n0` takes. */
function loadAsOneTree(host: HostConfig): [HostConfig, Config] {
  const config = host.load(WIDEST_RELEASE);
  if (config.files.length === 1 || baseName(config.files[0]?.path ?? '') !== SLAPD_D_MAIN)
    return [host, config];
  const joined = new HostConfig(sourceFromText('slapd.ldif', convertConfig(config, 'cn-config').text));
  return [joined, joined.load(WIDEST_RELEASE)];
}

function reportUnloadable(config: Config, dataset: SourceFile, isSeed?: boolean): void {
  const { ok, diagnostics } = recordsReport(dataset.path, [dataset], checkDataset(config, dataset, isSeed));
  for (const diagnostic of diagnostics) printMessage(formatDiagnostic(diagnostic));
  if (!ok) process.exitCode = EXIT_NO;
}

export interface UpgradeOptions {
  readonly to: Release;
  readonly from?: Release;
  readonly data?: string;
  readonly seed?: boolean;
}

export async function printUpgraded(path: string, { to, from, data, seed }: UpgradeOptions): Promise<void> {
  requireDataForSeed({ data, seed });
  requireOneStandardInput(path, data);
  const dataset = data === undefined ? undefined : await readDatasetFile(data);
  const [host, config] = loadAsOneTree(await HostConfig.open(path));
  const { files, changes, manualSteps } = upgradeConfig(config, to, from);
  const changed = files.filter((file) => !config.files.includes(file));
  for (const file of changed) host.replace(file);
  const [main = sourceFromText(path, '')] = files;
  const text = withChangedIncludes(host.load(to), new Set(changed.map((file) => file.path)), main.path);
  // slapd reads neither UTF-16 nor a byte-order mark. Other bytes stay as they are.
  const printed = {
    ...main,
    text,
    encoding: isMixed(main.encoding)
      ? 'utf-8-mixed'
      : main.encoding === 'windows-1252'
        ? main.encoding
        : 'utf-8',
  } as const;
  await print(sourceToBytes(printed));
  printNotes(config, 'changed', changes);
  printNotes(config, 'to do', manualSteps);
  host.replace(printed);
  const upgraded = host.load(to);
  reportErrors(upgraded);
  if (dataset) reportUnloadable(upgraded, dataset, seed);
}
