// The errors and warnings that a review shows.
import { checkConfig } from '@/lib/check/check';
import { fileReport, type PlacedDiagnostic } from '@/lib/check/report';
import { loadConfigFromText } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import { maskSecretsInText } from '@/lib/config/secrets';
import { pull } from '@/lib/plan/pull/pull';
import type { ServerConfig } from '@/lib/plan/types';

export type Finding = PlacedDiagnostic | Pick<PlacedDiagnostic, 'severity' | 'code' | 'message'>;

export function diagnosticsOf(config: Config): readonly PlacedDiagnostic[] {
  return fileReport('', config, checkConfig(config)).diagnostics.filter(
    ({ severity }) => severity !== 'info',
  );
}

/** The user has not seen this text, so a line that a message names is quoted. */
function findingsIn(server: ServerConfig): Finding[] {
  const text = pull(server);
  const lines = text.split('\n');
  const quote = (_match: string, line: string): string =>
    `the line \`${maskSecretsInText(lines[Number(line) - 1] ?? '').trim()}\``;
  return diagnosticsOf(loadConfigFromText(text, server.release)).map(({ severity, code, message }) => ({
    ...{ severity, code },
    message: message.replace(/\bline (\d+)/g, quote),
  }));
}

/** What `after` has and `before` has not. */
export function findingsBroughtBy(before: ServerConfig, after: ServerConfig): Finding[] {
  const known = findingsIn(before).map(({ message }) => message);
  return findingsIn(after).filter(({ message }) => {
    const at = known.indexOf(message);
    if (at >= 0) known.splice(at, 1);
    return at < 0;
  });
}
