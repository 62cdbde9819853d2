import { settingsOf } from '@/lib/config/grammar';
import type { Diagnostic } from '@/lib/config/diagnostic';
import { accessGrammar } from '@/lib/config/grammars/access/grammar';
import type { AccessRule, Condition } from '@/lib/config/grammars/access/types';
import type { Span } from '@/lib/config/syntax/types';
import type { SimulatedServer, SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { warning } from '../lint';

/** A lint on the rules as the evaluator sees them. There is no dataset. */
export type PolicyLint = (server: SimulatedServer) => Diagnostic[];

export function sectionsOf(server: SimulatedServer): SimulatedDatabase[] {
  return [server.frontend, ...server.databases];
}

/** The rules written in one section. */
export function ownRules(store: SimulatedDatabase): AccessRule[] {
  return settingsOf(store.section, accessGrammar).map(({ value }) => value);
}

/** Loops, since nested `flatMap`s would take a tenth of a whole check. */
export function checkConditions<T>(
  rules: readonly AccessRule[],
  check: (condition: Condition, rule: AccessRule) => readonly T[],
): T[] {
  const found: T[] = [];
  for (const rule of rules)
    for (const { conditions } of rule.clauses)
      for (const condition of conditions) for (const each of check(condition, rule)) found.push(each);
  return found;
}

export function lineName({ config }: SimulatedServer, span: Span, seenFrom: Span): string {
  const { file, line } = config.locate(span);
  return file === seenFrom.file ? `line ${line}` : `line ${line} of ${file}`;
}

/** A warning that names the line that is to blame, where `%s` stands. */
export function blame(
  server: SimulatedServer,
  code: string,
  span: Span,
  cause: Span,
  message: string,
): Diagnostic {
  return {
    ...warning(
      code,
      span,
      message.replace('%s', () => lineName(server, cause, span)),
    ),
    related: [{ span: cause, message: 'This comes first.' }],
  };
}
