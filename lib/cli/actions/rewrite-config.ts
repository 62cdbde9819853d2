// The commands that print a configuration in another form.
import { checkConfig } from '@/lib/check/check';
import { fileReport } from '@/lib/check/report';
import { convertConfig } from '@/lib/config/convert/convert';
import { SLAPD_D_MAIN } from '@/lib/config/load';
import type { Config, ConfigFormat } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { baseName, sourceFromText, sourceToBytes } from '@/lib/config/source';
import { WIDEST_RELEASE, upgradeConfig, withChangedIncludes } from '@/lib/config/upgrade/upgrade';
import { formatDiagnostic, tellNotes } from '../output/diagnostics-text';
import { EXIT_NO } from '../failure';
import { HostConfig, readConfig } from '../io/read-config';
import { print, tell } from '../output/terminal';

function tellErrors(config: Config, overlooked?: string): boolean {
  const errors = checkConfig(config).filter(
    ({ severity, code }) => severity === 'error' && code !== overlooked,
  );
  for (const error of fileReport('', config, errors).diagnostics) tell(formatDiagnostic(error));
  if (errors.length > 0) process.exitCode = EXIT_NO;
  return errors.length > 0;
}

export async function printConverted(path: string, to: ConfigFormat, release: Release): Promise<void> {
  const config = await readConfig(path, release);
  // The output is plain UTF-8, however the input was saved.
  if (tellErrors(config, 'file-encoding'))
    return tell('Nothing was converted. Mend the errors first, or name an older release with --target.');
  const { text, notes } = convertConfig(config, to);
  tellNotes(config, 'note', notes);
  await print(text);
}

/** A folder cannot be printed, so a slapd.d is upgraded as the one LDIF that `slapadd -n0` takes. */
function loadAsOneTree(host: HostConfig): [HostConfig, Config] {
  const config = host.load(WIDEST_RELEASE);
  if (config.files.length === 1 || baseName(config.files[0]?.path ?? '') !== SLAPD_D_MAIN)
    return [host, config];
  const joined = new HostConfig(sourceFromText('slapd.ldif', convertConfig(config, 'cn-config').text));
  return [joined, joined.load(WIDEST_RELEASE)];
}

export async function printUpgraded(path: string, to: Release): Promise<void> {
  const [host, config] = loadAsOneTree(await HostConfig.open(path));
  const { files, changes, manualSteps } = upgradeConfig(config, to);
  const changed = files.filter((file) => !config.files.includes(file));
  for (const file of changed) host.replace(file);
  const [main = sourceFromText(path, '')] = files;
  const text = withChangedIncludes(host.load(to), new Set(changed.map((file) => file.path)), main.path);
  // slapd reads neither UTF-16 nor a byte-order mark. Other bytes stay as they are.
  const printed = {
    ...main,
    text,
    encoding: main.encoding === 'windows-1252' ? main.encoding : 'utf-8',
  } as const;
  await print(sourceToBytes(printed));
  tellNotes(config, 'changed', changes);
  tellNotes(config, 'to do', manualSteps);
  host.replace(printed);
  tellErrors(host.load(to));
}
