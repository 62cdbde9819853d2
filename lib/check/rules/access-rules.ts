import type { AccessRule, Condition } from '@/lib/config/grammars/access/types';
import { settingsOf } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { SimulatedDatabase, SimulatedServer } from '@/lib/simulator/simulated-server';

/** The frontend, which has the global rules, and then each database. */
export function frontendAndDatabases(server: SimulatedServer): SimulatedDatabase[] {
  return [server.frontend, ...server.databases];
}

/** The rules written in a database's own section, without the global ones. */
export function ownRules(database: SimulatedDatabase): AccessRule[] {
  return settingsOf(database.section, 'access').map(({ value }) => value);
}

/** Uses loops, since nested `flatMap`s would take a tenth of a whole check. */
export function flatMapConditions<T>(
  rules: readonly AccessRule[],
  map: (condition: Condition) => readonly T[],
): T[] {
  const found: T[] = [];
  for (const rule of rules)
    for (const { conditions } of rule.clauses)
      for (const condition of conditions) for (const each of map(condition)) found.push(each);
  return found;
}

/** "line 12", with the file's name if that differs from the file of `seenFrom`. */
export function lineName(config: Config, span: Span, seenFrom: Span): string {
  const { file, line } = config.locate(span);
  return file === seenFrom.file ? `line ${line}` : `line ${line} of ${file}`;
}
