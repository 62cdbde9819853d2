// Finds changes that a running slapd accepts, but that crash it or make it answer wrongly.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { isSchemaAttribute } from '../../model/definitions';
import type { LoadedTree } from '../../model/server-config';
import { describeNode } from '../../render/wording';
import type { Session, Step } from '../../types';
import { lockOut, lockOutBetweenSteps } from '../lock-out';
import { lostDefinitions } from '../lost-definitions';
import type { Hazard, HazardContext } from './check';
import { GLOBAL_CHECKS } from './global';
import { MODULE_CHECKS } from './modules';
import { REPLICATION_CHECKS } from './replication';
import { SCHEMA_CHECKS } from './schema';
import { STORAGE_CHECKS } from './storage';

const CHECKS = [
  ...GLOBAL_CHECKS,
  ...SCHEMA_CHECKS,
  ...STORAGE_CHECKS,
  ...REPLICATION_CHECKS,
  ...MODULE_CHECKS,
];

function definitionHazards(live: LoadedTree, target: LoadedTree, steps: readonly Step[]): Hazard[] {
  const changesSchema = steps.some(
    ({ write }) =>
      write.kind === 'modify' && write.changes.some(({ attribute }) => isSchemaAttribute(attribute)),
  );
  return (changesSchema ? lostDefinitions(live, target) : []).map(({ warning, node, attribute }) => ({
    message: warning,
    marks: { node, attribute },
  }));
}

function writesDuringReindex(
  { root }: LoadedTree,
  steps: readonly Step[],
  session: Session | undefined,
): Hazard[] {
  const at = steps.slice(0, -1).findIndex(({ flags }) => flags.includes('reindex'));
  const seesMonitor = root.origin?.database('monitor')
    ? session?.listeners?.length !== 0
    : root.database('monitor');
  if (at < 0 || seesMonitor || hasBehaviour(root.release, 'pausesReindex')) return [];
  const message = `Without cn=Monitor, the end of the reindex of step ${at + 1} cannot be seen, so the next step freezes all clients until then. On a large database, add the monitor first, or make that change by itself.`;
  return [{ message }];
}

/** Flags a step as harmful if a hazard marks it. Databases may be renumbered, so the entry is matched by the summary. */
export function withHarmfulFlag(step: Step, hazards: readonly Hazard[]): Step {
  const { write, summary, flags } = step;
  const isHarmful = hazards.some(
    ({ marks }) =>
      marks &&
      write.kind === 'modify' &&
      summary.startsWith(`In ${describeNode(marks.node.origin ?? marks.node)},`) &&
      write.changes.some(({ attribute }) => attribute.toLowerCase() === marks.attribute.toLowerCase()),
  );
  return isHarmful ? { ...step, flags: ['harmful', ...flags] } : step;
}

export function hazardsOf(
  target: LoadedTree,
  steps: readonly Step[],
  given: Omit<HazardContext, 'schema'>,
): Hazard[] {
  const { live, session } = given;
  const context = { ...given, schema: target.config.schema };
  const locks = session ? lockOut(live, target, session) : [];
  return [
    ...target.root.all().flatMap((node) => CHECKS.flatMap((check) => check(node, context) || [])),
    ...definitionHazards(live, target, steps),
    ...writesDuringReindex(target, steps, session),
    ...locks,
    ...(session && !locks.some(({ kind }) => kind) ? lockOutBetweenSteps(live, steps, session) : []),
  ];
}
