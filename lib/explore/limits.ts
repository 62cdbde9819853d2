import type { LimitName } from '@/lib/config/grammars/core/limits';
import { parseFilter } from '@/lib/ldap/filter/filter';
import { LIMIT_NAMES, limitsTable, type Limit, type Limits } from '@/lib/simulator/limits/resolve';
import { unindexedItems } from '@/lib/simulator/operations/search/configured-indexes';
import type { Simulator } from '@/lib/simulator/simulator';
import { excerpt, placeOf, type Place } from '@/lib/simulator/trace';
import { whyUnreachable } from './access/describe-rules';

export interface LimitsRow extends Place {
  /** Absent in the last row, which holds for everyone else. */
  readonly selector?: string;
  readonly dead?: string;
  readonly cells: readonly {
    readonly name: LimitName;
    readonly value: Limit['value'];
    readonly isInherited: boolean;
  }[];
}

export interface LimitsOverview {
  readonly database: string;
  /** The first row that matches decides. */
  readonly rows: readonly LimitsRow[];
  /** The parts of the filter that no index serves. */
  readonly unindexed: readonly string[];
}

export function limitsOverview(
  simulator: Simulator,
  input: { base: string; filter: string },
): LimitsOverview {
  const { server, resolver } = simulator;
  const { config } = server;
  const database = server.superiorOf(resolver.dn('base', input.base));
  if (!database)
    throw new Error(
      `No database holds ${input.base || 'the empty DN'}. Pick a base under one of the suffixes.`,
    );
  const { lines, otherwise } = limitsTable(database);
  const cellsOf = (limits: Limits, isInherited: (limit: Limit) => boolean): LimitsRow['cells'] =>
    LIMIT_NAMES.map((name) => ({ name, value: limits[name].value, isInherited: isInherited(limits[name]) }));
  const filter = parseFilter(input.filter);
  return {
    database: database.label,
    rows: [
      ...lines.map(({ rule, limits }) => ({
        ...placeOf(config, rule.span),
        selector: excerpt(config, rule.selector.span),
        dead: whyUnreachable(simulator, rule.span),
        cells: cellsOf(limits, ({ source }) => source !== 'limits'),
      })),
      {
        ...placeOf(config, otherwise['size.soft'].span),
        cells: cellsOf(otherwise, ({ source }) => source === 'default'),
      },
    ],
    unindexed: filter.ok ? unindexedItems(database, filter.value) : [],
  };
}
