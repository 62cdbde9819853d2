import type { DiagnosticCode } from '@/lib/check/codes';
import { presented } from '@/lib/check/findings';
import { fileReport } from '@/lib/check/report';
import { isAboutStrayByte } from '@/lib/config/loading/encoding';
import type { Config } from '@/lib/config/model/types';
import { EXIT_NO } from '../failure';
import { formatDiagnostic } from './diagnostics-text';
import { printMessage } from './terminal';

/** Prints a configuration's errors on standard error and sets the exit status. Returns whether there were any. */
export function reportErrors(config: Config, ignoredCode?: DiagnosticCode): boolean {
  const errors = presented(config, config.diagnostics).filter(
    (found) => found.severity === 'error' && (found.code !== ignoredCode || isAboutStrayByte(config, found)),
  );
  for (const error of fileReport('', config, errors).diagnostics) printMessage(formatDiagnostic(error));
  if (errors.length > 0) process.exitCode = EXIT_NO;
  return errors.length > 0;
}
