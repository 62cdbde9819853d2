import { checkConfig } from '@/lib/check/check';
import type { Config } from '@/lib/config/model/types';
import { MASK } from '@/lib/config/secrets';
import type { Span } from '@/lib/config/syntax/types';
import { lockOut } from './lock-out';
import { refusalsFor } from './refusals';
import { afterWrites } from './result';
import {
  type Loaded,
  configOf,
  fingerprintOf,
  fromConfig,
  load,
  loadServer,
  runsFromFile,
} from './server-config';
import { stepsBetween } from './steps';
import { type Target, targetFor } from './target';
import { findNode, toTree } from './tree';
import type { Plan, Refusal, ServerConfig, Session, StepFlag, ValueEdit } from './types';

const CAUTIONS: Partial<Record<StepFlag, string>> = {
  'reload-data':
    'Entries that exist are not moved or reindexed. Searches may miss them until slapadd or slapindex has run.',
  reindex:
    'slapd builds indexes in the background. Until it is done, another change freezes all clients, and a restart leaves the index incomplete.',
};

function refused(server: ServerConfig, refusals: readonly Refusal[]): Plan {
  return { fingerprint: fingerprintOf(server), steps: [], refusals, leftovers: [], warnings: [] };
}

function planTo(
  server: ServerConfig,
  live: Loaded,
  { root, leftovers, warnings }: Target,
  session: Session | undefined,
): Plan {
  const unchanged = { ...refused(server, []), leftovers, warnings };
  if (fingerprintOf(root.toServer()) === unchanged.fingerprint) return unchanged;
  const target = load(root);
  const { steps, refusals } = stepsBetween(live.root, root);
  const { cause, doubt } = session ? lockOut(live, target, session) : {};
  const flags = new Set(steps.flatMap((step) => step.flags));
  const cautions = [
    doubt,
    runsFromFile(server)
      ? 'This slapd runs from a slapd.conf, so changes to its cn=config vanish when it restarts.'
      : undefined,
    ...[...flags].map((flag) => CAUTIONS[flag]),
  ];
  return {
    ...unchanged,
    steps,
    refusals: [
      ...refusals,
      ...refusalsFor(live, target, session),
      ...(cause
        ? [{ kind: 'lock-out', message: `This would lock the console out: ${cause}.` } as const]
        : []),
    ],
    warnings: [...warnings, ...cautions.filter((each) => each !== undefined)],
  };
}

function invalid(config: Config, { span, message }: { span: Span; message: string }): Refusal {
  const { file, line } = config.locate(span);
  return { kind: 'invalid', message, file, line };
}

/** A schema that is missing may be on the server. Any other file may hold what the plan would then delete. */
function faultsOfText(config: Config): Refusal[] {
  const faults = checkConfig(config).filter(
    ({ severity, code }) =>
      (severity === 'error' && code !== 'file-encoding') || code === 'incomplete-export',
  );
  const missing = config.includes
    .filter(
      ({ file, builtinSchema, directive }) => !file && !builtinSchema && !isSchemaFile(directive.rest.value),
    )
    .map(({ directive: { span, rest } }) => ({
      span,
      message: `${rest.value.trim()} was not found, so the text is not whole.`,
    }));
  return [...faults, ...missing].map((fault) => invalid(config, fault));
}

function isSchemaFile(path: string): boolean {
  return /\.schema"?\s*$|schema\/[^/]+\.ldif\s*$/i.test(path);
}

/** The plan that makes a server do what a text says. `config` must be loaded for the server's release. */
export function planConfig(server: ServerConfig, config: Config, session?: Session): Plan {
  const faults = faultsOfText(config);
  if (faults.length > 0) return refused(server, faults);
  const wanted = fromConfig(config);
  const live = loadServer(server);
  const target = targetFor(live, toTree(wanted.server), config.schema, false);
  const notes = wanted.notes.map(
    ({ span, message }) => `${span.file}:${config.locate(span).line}: ${message}`,
  );
  return planTo(server, live, { ...target, warnings: [...notes, ...target.warnings] }, session);
}

/** The plan that gives a server the very values that it had. */
export function planRestore(server: ServerConfig, earlier: ServerConfig, session?: Session): Plan {
  const live = loadServer(server);
  const wanted = toTree({ ...earlier, release: server.release });
  return planTo(server, live, targetFor(live, wanted, configOf(earlier).schema, true), session);
}

export function planEdit(
  server: ServerConfig,
  { dn, attribute, index, value }: ValueEdit,
  session?: Session,
): Plan {
  const live = loadServer(server);
  const root = live.root.clone();
  const node = findNode(root, dn);
  const refuse = (kind: Refusal['kind'], message: string): Plan => refused(server, [{ kind, message }]);
  if (!node) return refuse('invalid', `cn=config has no entry ${dn}.`);
  const items = node.items(attribute);
  const entry = node.entryOf(attribute);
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
  if (index !== undefined && entry?.live === 'add-only')
    return refuse('not-live', `A running slapd can neither change nor remove a value of ${attribute}.`);
  node.set(attribute, items.toSpliced(index ?? items.length, 1, ...(value === undefined ? [] : [{ value }])));
  return planTo(server, live, { root, leftovers: [], warnings: [] }, session);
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
