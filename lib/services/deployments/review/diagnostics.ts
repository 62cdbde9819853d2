// The errors and warnings that a review shows.
import { checkConfig } from '@/lib/check/check';
import { fileReport, type PlacedDiagnostic } from '@/lib/check/report';
import { loadConfigFromText } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import { maskSecretsInText } from '@/lib/config/secrets';
import { pull } from '@/lib/plan/pull/pull';
import type { ServerConfig } from '@/lib/plan/types';

export type ReviewDiagnostic = PlacedDiagnostic | Pick<PlacedDiagnostic, 'severity' | 'code' | 'message'>;

export function errorsAndWarningsOf(config: Config): readonly PlacedDiagnostic[] {
  return fileReport('', config, checkConfig(config)).diagnostics.filter(
    ({ severity }) => severity !== 'info',
  );
}

/** The user has not seen this text, so a line that a message names is quoted. */
function diagnosticsOfServer(server: ServerConfig): ReviewDiagnostic[] {
  const text = pull(server);
  const lines = text.split('\n');
  const quote = (_match: string, line: string): string =>
    `the line \`${maskSecretsInText(lines[Number(line) - 1] ?? '').trim()}\``;
  return errorsAndWarningsOf(loadConfigFromText(text, server.release)).map(({ severity, code, message }) => ({
    ...{ severity, code },
    message: message.replace(/\bline (\d+)/g, quote),
  }));
}

/** The errors and warnings that `after` has and `before` does not. */
export function diagnosticsAddedBy(before: ServerConfig, after: ServerConfig): ReviewDiagnostic[] {
  const known = diagnosticsOfServer(before).map(({ message }) => message);
  return diagnosticsOfServer(after).filter(({ message }) => {
    const at = known.indexOf(message);
    if (at >= 0) known.splice(at, 1);
    return at < 0;
  });
}
