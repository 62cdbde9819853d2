import { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Lint } from '../lint';
import { exposure } from './exposure';
import { limitPatterns, mappingPatterns, rulePatterns } from './patterns';
import { starvedReplication } from './replication';
import { outsideSuffix } from './suffixes';
import { danglingBreaks, unreachableLimits, unreachableMappings, unreachableRules } from './unreachable';

const LINTS = [
  ...[unreachableRules, danglingBreaks, unreachableLimits, unreachableMappings],
  ...[rulePatterns, limitPatterns, mappingPatterns, outsideSuffix],
  ...[exposure, starvedReplication],
];

/** All the lints on access rules, limits and mappings. They share one compiled policy. */
export const policyLints: Lint = (config) => {
  const server = new SimulatedServer(config);
  return LINTS.flatMap((lint) => lint(server));
};
