// Directives whose effect depends on where they stand among the lines of other directives.
import { isDirective } from '@/lib/config/catalog/names';
import type { Config, Statement } from '@/lib/config/model/types';
import { rewriteProgramOf } from '@/lib/simulator/identity/map';
import { LIMIT_NAMES, limitsTable } from '@/lib/simulator/limits/resolve';
import { SimulatedServer } from '@/lib/simulator/simulated-server';

interface OrderSensitive {
  readonly includes: (statement: Statement) => boolean;
  /** Differs between two orders of the same lines only if they do different things. */
  readonly effectOf: (config: Config) => string;
}

function limitsInForce(config: Config): string {
  const tables = new SimulatedServer(config).databases
    .filter(({ definition }) => definition?.type !== 'config')
    .map((database) => {
      const { lines, otherwise } = limitsTable(database);
      const all = [...lines.map(({ limits }) => limits), otherwise];
      return [database.suffixes, all.map((limits) => LIMIT_NAMES.map((name) => limits[name].value))].join();
    });
  return tables.sort().join('\n');
}

function isOfProxyWithTargets({ entry, database, overlay }: Statement): boolean {
  if (!entry || entry.owner.kind === 'core') return false;
  return ((overlay ?? database)?.settings.filter((each) => each.entry.opensTarget).length ?? 0) > 1;
}

/** Which directives each target of a proxy has. */
function linesByTarget({ statements }: Config): string {
  let target = 0;
  const lines = statements
    .filter(isOfProxyWithTargets)
    .map(({ entry }) => `${entry?.opensTarget ? ++target : target} ${entry?.attribute}`);
  return [...new Set(lines)].sort().join();
}

export const ORDER_SENSITIVE: readonly OrderSensitive[] = [
  {
    includes: ({ entry }) => isDirective(entry, 'limits', 'sizelimit', 'timelimit', 'database'),
    effectOf: limitsInForce,
  },
  {
    includes: ({ entry }) => isDirective(entry, 'authz-regexp', 'authid-rewrite'),
    effectOf: (config) =>
      rewriteProgramOf(config)
        .rules.map(({ match }) => match.value)
        .join('\n'),
  },
  { includes: isOfProxyWithTargets, effectOf: linesByTarget },
];
