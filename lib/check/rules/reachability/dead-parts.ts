import { enclosingScope } from '@/lib/analysis/reachability/relations';
import { type UnreachablePart, findUnreachableParts } from '@/lib/analysis/reachability/unreachable';
import type { AccessRule } from '@/lib/config/grammars/access/types';
import type { Span } from '@/lib/config/syntax/types';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import type { LintContext } from '../../lint';
import { frontendAndDatabases, ownRules } from '../access-rules';

/**
 * Whether a rule can apply only in this database. Any other global rule that is hidden here may still apply
 * elsewhere.
 */
function appliesOnlyIn(database: SimulatedDatabase, { target: { dn } }: AccessRule): boolean {
  const scope = dn && enclosingScope(dn, database.server.schema);
  return !!scope && database.server.accessDatabaseOf(scope.dn) === database;
}

/** Visits each access rule or clause that no request can reach, once. */
export function walkDeadParts({ server }: LintContext, visit: (part: UnreachablePart) => void): void {
  const visited = new Set<Span>();
  for (const database of frontendAndDatabases(server)) {
    const own = new Set(ownRules(database));
    if (own.size === 0) continue;
    for (const part of findUnreachableParts(database)) {
      if (visited.has(part.span) || !(own.has(part.rule) || appliesOnlyIn(database, part.rule))) continue;
      visited.add(part.span);
      visit(part);
    }
  }
}
