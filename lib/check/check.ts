import type { Diagnostic } from '@/lib/config/diagnostic';
import { MAX_PROBLEMS } from '@/lib/config/limits';
import type { Config } from '@/lib/config/model/types';
import { maskSecretsInText } from '@/lib/config/secrets';
import type { Lint } from './lint';
import { defaultMdbSize, startFailures, syncprovIndexes } from './lints/databases';
import { credentialsWithoutTls, rootPasswords, weakHashes, weakTls } from './lints/protection';
import { repeatedReplicaIds, repeatedSettings } from './lints/repeats';
import {
  bareCarriageReturns,
  eatenBackslashes,
  outdatedDirectives,
  placeholders,
  swallowedLines,
} from './lints/text';
import { policyLints } from './policy/lints';
import { withoutSilenced } from './silence';

const LINTS: readonly Lint[] = [
  ...[swallowedLines, bareCarriageReturns, eatenBackslashes, placeholders, outdatedDirectives],
  ...[repeatedSettings, repeatedReplicaIds],
  ...[rootPasswords, weakHashes, weakTls, credentialsWithoutTls],
  ...[defaultMdbSize, syncprovIndexes, startFailures],
  policyLints,
];

/** A file that is included twice is read twice. */
function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [
    ...new Map(
      diagnostics.map((each) => [`${each.span.file} ${each.span.start} ${each.message}`, each]),
    ).values(),
  ];
}

// With a quote missing, the value that a message repeats may run on into a password.
export function withoutSecrets(diagnostic: Diagnostic): Diagnostic {
  return { ...diagnostic, message: diagnostic.message.replace(/"[^]*"/, maskSecretsInText) };
}

/** All that is wrong with a configuration, by file and position. */
export function checkConfig(config: Config): Diagnostic[] {
  const fileOrder = new Map(config.files.map(({ path }, index) => [path, index]));
  const rank = ({ span }: Diagnostic): number => fileOrder.get(span.file) ?? 0;
  return withoutSilenced(
    config,
    distinct([...config.diagnostics, ...LINTS.flatMap((lint) => lint(config).slice(0, MAX_PROBLEMS))]),
  )
    .map(withoutSecrets)
    .sort((a, b) => rank(a) - rank(b) || a.span.start - b.span.start);
}
