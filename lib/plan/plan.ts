import { attributeFromInput } from '@/lib/config/catalog/names';
import type { Config } from '@/lib/config/model/types';
import { MASK } from '@/lib/config/stand-ins';
import { hazardsOf, withHarmfulFlag } from './guards/hazards/hazards';
import { startRefusals } from './guards/start-faults';
import { faultsOfText } from './guards/text-faults';
import { afterWrites } from './model/apply-writes';
import {
  RUNS_FROM_FILE,
  type LoadedTree,
  configOf,
  fingerprintOf,
  fromConfig,
  loadTree,
  loadServer,
  runsFromFile,
} from './model/server-config';
import { findNode, toTree } from './model/tree';
import { isAddOnly } from './steps/flags';
import { stepsBetween } from './steps/steps';
import { type TargetTree, targetFor } from './target/target';
import { resolveUnchangeableSettings } from './target/unchangeable-settings';
import type { Plan, Refusal, ServerConfig, Session, StepFlag, ValueEdit } from './types';

const CAUTIONS: Partial<Record<StepFlag, string>> = {
  'reload-data':
    'Entries that exist are not moved or reindexed. Searches may miss them until slapadd or slapindex has run.',
  reindex:
    'slapd builds indexes in the background. Until it is done, another change can freeze all clients, and a restart can leave the index incomplete.',
};

interface PlanTarget extends TargetTree {
  readonly warnings?: readonly string[];
  readonly isRestore?: boolean;
}

export function refused(server: ServerConfig, refusals: readonly Refusal[]): Plan {
  return { fingerprint: fingerprintOf(server), steps: [], refusals, leftovers: [], warnings: [] };
}

function planTo(
  server: ServerConfig,
  live: LoadedTree,
  planned: PlanTarget,
  session: Session | undefined,
): Plan {
  const { root, isRestore = false } = planned;
  const notes = resolveUnchangeableSettings(root);
  const leftovers = [...planned.leftovers, ...notes.leftovers];
  const warnings = [...(planned.warnings ?? []), ...notes.warnings];
  const unchanged = { ...refused(server, []), leftovers, warnings };
  if (fingerprintOf(root.toServer()) === unchanged.fingerprint) return unchanged;
  const target = loadTree(root);
  const { steps: unmarked, refusals } = stepsBetween(live.root, root);
  const hazards = hazardsOf(target, unmarked, { live, session, isRestore });
  const steps = unmarked.map((step) => withHarmfulFlag(step, hazards));
  const flags = new Set(steps.flatMap((step) => step.flags));
  return {
    ...unchanged,
    steps,
    refusals: [
      ...refusals,
      ...startRefusals(live, target, session),
      ...hazards.flatMap(({ kind, message }) => (kind ? { kind, message } : [])),
    ],
    warnings: [
      ...warnings,
      ...(runsFromFile(server) ? [RUNS_FROM_FILE] : []),
      ...hazards.flatMap(({ kind, message }) => (kind ? [] : message)),
      ...[...flags].flatMap((flag) => CAUTIONS[flag] ?? []),
    ],
  };
}

/** The plan that makes a server do what a text says. `config` must be loaded for the server's release. */
export function planConfig(server: ServerConfig, config: Config, session?: Session): Plan {
  const live = loadServer(server);
  const faults = faultsOfText(config, live.config);
  if (faults.length > 0) return refused(server, faults);
  const wanted = fromConfig(config);
  const assumed = config.includes.flatMap(({ file, builtinSchema }) => (!file && builtinSchema) || []);
  const target = targetFor(live, toTree(wanted.server), config.schema, false, session?.hostNames, assumed);
  const notes = wanted.notes.map(
    ({ span, message }) => `${span.file}:${config.locate(span).line}: ${message}`,
  );
  return planTo(server, live, { ...target, warnings: notes }, session);
}

/** The plan that gives a server exactly these values. */
export function planValues(
  server: ServerConfig,
  values: ServerConfig,
  session?: Session,
  isRestore = false,
): Plan {
  const live = loadServer(server);
  const wanted = toTree({ ...values, release: server.release });
  return planTo(
    server,
    live,
    { ...targetFor(live, wanted, configOf(values).schema, true), isRestore },
    session,
  );
}

/** The plan that gives a server exactly the values that it had earlier. */
export function planRestore(server: ServerConfig, earlier: ServerConfig, session?: Session): Plan {
  return { ...planValues(server, earlier, session, true), earlierBehaviour: earlier.behaviour };
}

export function planEdit(
  server: ServerConfig,
  { dn, attribute: name, index, value, position }: ValueEdit,
  session?: Session,
): Plan {
  const live = loadServer(server);
  const root = live.root.clone();
  const attribute = attributeFromInput(name);
  const node = findNode(root, dn);
  const refuse = (kind: Refusal['kind'], message: string): Plan => refused(server, [{ kind, message }]);
  if (!node) return refuse('invalid', `cn=config has no entry ${dn}.`);
  const items = node.items(attribute);
  if (
    !/^olc[\w;-]+$/i.test(attribute) ||
    attribute.toLowerCase() === node.type ||
    /^olcConfig(File|Dir)$/i.test(attribute)
  )
    return refuse('invalid', `${attribute} is not a setting.`);
  if (index !== undefined && !items[index])
    return refuse('invalid', `${attribute} has no value at position ${index}.`);
  if (value?.includes(MASK))
    return refuse('invalid', 'The value holds a masked secret. Type the secret itself.');
  if (index !== undefined && isAddOnly(node, attribute))
    return refuse('not-live', `A running slapd can neither change nor remove a value of ${attribute}.`);
  const others = items.toSpliced(index ?? items.length, 1);
  const at = position ?? index ?? others.length;
  node.set(attribute, value === undefined ? others : others.toSpliced(at, 0, { value }));
  return planTo(server, live, { root, leftovers: [] }, session);
}

/** What cn=config will be after the plan. */
export function resultOf(server: ServerConfig, { steps }: Plan): ServerConfig {
  return afterWrites(
    server,
    steps.map(({ write }) => write),
  );
}

/** Whether the plan touches access, security or TLS, so that it should revert unless it is confirmed. */
export function needsConfirmation({ steps }: Plan): boolean {
  return steps.some(({ flags }) =>
    flags.some((flag) => flag === 'access' || flag === 'security' || flag === 'tls'),
  );
}
