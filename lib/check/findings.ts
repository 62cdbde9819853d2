// Collects the findings of the loader and the lints, and prepares them for the reader.
import { isWithin } from '@/lib/config/locate';
import type { Config } from '@/lib/config/model/types';
import { maskSecretsInText } from '@/lib/config/secrets';
import type { CheckDiagnostic, DiagnosticCode } from './codes';
import { runLints } from './lint';
import { LINTS } from './rules/all';
import { withoutSilenced } from './silence';

/** A file that is included twice is read twice, and would get each diagnostic twice. */
function distinct(diagnostics: readonly CheckDiagnostic[]): CheckDiagnostic[] {
  return [
    ...new Map(
      diagnostics.map((each) => [`${each.span.file} ${each.span.start} ${each.message}`, each]),
    ).values(),
  ];
}

// If a quote is missing, a value that the message repeats may include a password that follows it.
export function withoutSecrets(diagnostic: CheckDiagnostic): CheckDiagnostic {
  return { ...diagnostic, message: diagnostic.message.replace(/"[^]*"/, maskSecretsInText) };
}

function isCutShort({ diagnostics }: Config): boolean {
  return diagnostics.some(({ code }) => code === 'over-limit');
}

/** An argument that has swallowed the next ones means something odd, which needs no warnings of its own. */
function withoutConsequences(found: CheckDiagnostic[]): CheckDiagnostic[] {
  const swallowing = found.filter(({ code }) => code === 'unclosed-quote').map(({ span }) => span);
  return found.filter(
    ({ code, span }) => code === 'unclosed-quote' || !swallowing.some((word) => isWithin(span, word)),
  );
}

export function findingsOf(config: Config, skippedLints: readonly DiagnosticCode[] = []): CheckDiagnostic[] {
  // Lints would draw wrong conclusions from the part that was read.
  const lints = isCutShort(config) ? [] : LINTS.filter(({ code }) => !skippedLints.includes(code));
  return [...config.diagnostics, ...withoutConsequences(runLints(lints, config))];
}

/** Without repeats, silenced warnings and secrets, and sorted by file and position. */
export function presented(config: Config, findings: readonly CheckDiagnostic[]): CheckDiagnostic[] {
  const fileOrder = new Map(config.files.map(({ path }, index) => [path, index]));
  const rank = ({ span }: CheckDiagnostic): number => fileOrder.get(span.file) ?? 0;
  const found = distinct(findings);
  return (isCutShort(config) ? found : withoutSilenced(config, found))
    .map(withoutSecrets)
    .sort((a, b) => rank(a) - rank(b) || a.span.start - b.span.start);
}
