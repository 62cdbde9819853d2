import type { Config } from '@/lib/config/model/types';
import type { CheckDiagnostic } from './codes';
import { findingsOf, presented } from './findings';
import { findingsOfPiece } from './piece';

export { withoutSecrets } from './findings';

/** All diagnostics of a configuration, or of a piece of one, sorted by file and position. */
export function checkConfig(config: Config): CheckDiagnostic[] {
  const isPiece = config.piece !== undefined && config.piece !== 'data';
  return presented(config, isPiece ? findingsOfPiece(config) : findingsOf(config));
}
