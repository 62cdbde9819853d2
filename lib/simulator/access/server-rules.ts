// The access rules of a whole server. A global rule comes once for each database that it applies to.
import type { Condition } from '@/lib/config/grammars/access/types';
import type { SimulatedServer } from '../simulated-server';
import type { CompiledRule } from './rule';

export function rulesOf({ frontend, databases }: SimulatedServer): CompiledRule[] {
  return [frontend, ...databases].flatMap(({ rules }) => rules.all);
}

/** Those of every `by` clause. */
export function conditionsOf(server: SimulatedServer): Condition[] {
  return rulesOf(server).flatMap(({ source }) => source.clauses.flatMap(({ conditions }) => conditions));
}
