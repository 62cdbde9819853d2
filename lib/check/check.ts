import { loadConfigFromFiles } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import type { SourceFile } from '@/lib/config/source';
import type { CheckDiagnostic } from './codes';
import { findingsOf, presented } from './findings';
import { withFoldingCauses } from './folding';
import { findingsOfPiece } from './piece';
import { checkListeners } from './rules/directives/server-id-urls';

export { withoutSecrets } from './findings';

function allFindings(config: Config): CheckDiagnostic[] {
  return config.piece === undefined || config.piece === 'data' ? findingsOf(config) : findingsOfPiece(config);
}

function findingsWith({ files, release }: Config, changed: SourceFile): readonly CheckDiagnostic[] {
  const edited = files.map((file) => (file.path === changed.path ? changed : file));
  const config = loadConfigFromFiles(edited, files[0]?.path ?? '', release);
  return config.piece === 'config-changes' ? findingsOfPiece(config) : config.diagnostics;
}

/**
 * All diagnostics of a configuration, or of a piece of one, sorted by file and position.
 * `listeners` are the URLs after slapd's `-h`, where they are known.
 */
export function checkConfig(config: Config, listeners?: readonly string[]): CheckDiagnostic[] {
  let found = allFindings(config);
  if (config.format === 'cn-config')
    found = withFoldingCauses(found, config.files, (changed) => findingsWith(config, changed));
  if (listeners)
    found = [...found.filter(({ code }) => code !== 'server-id-urls'), ...checkListeners(config, listeners)];
  return presented(config, found);
}
