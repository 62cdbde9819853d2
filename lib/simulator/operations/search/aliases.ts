// What following aliases does to a client's search.
import { countOf } from '@/lib/base/plural';
import { lastSetting } from '@/lib/config/model/settings';
import {
  type AliasSpace,
  type BrokenAlias,
  DEFAULT_MAX_DEREF_DEPTH,
  IS_ALIAS,
  aliasTargets,
  followBase,
  isAlias,
} from '@/lib/ldap/dataset/aliases';
import { likelyEntries } from '@/lib/ldap/dataset/filter-pool';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import type { SimulatedDatabase } from '../../simulated-server';
import { Unknown } from '../../truth';
import { hideUnlessDisclosed } from '../naming';
import type { Operation } from '../operation';
import { RESULT } from '../result-codes';
import { type ScanPart, likelyEntriesIn, requireKnownScope } from './scope';
import { inTreeOrder } from './storage-order';

/** An alias leads only to entries of its own database. */
function spaceOf(operation: Operation, database: SimulatedDatabase): AliasSpace {
  const { server } = operation;
  return {
    schema: server.schema,
    maxDepth: lastSetting(database.section, 'maxderefdepth')?.value ?? DEFAULT_MAX_DEREF_DEPTH,
    entryAt: (dn) => (server.databaseOf(dn) === database ? operation.lookUp(dn) : undefined),
  };
}

function requireModelled(operation: Operation, database: SimulatedDatabase): void {
  const { server } = operation;
  if (database.definition?.type !== 'mdb')
    operation.requireKnown(new Unknown(`How ${database.label} follows aliases is not modelled.`));
  const grouping = [server.frontend, database, server.superiorOf(database.suffixes[0] ?? ROOT_DN)]
    .flatMap((each) => each?.section.overlays ?? [])
    .find(({ name }) => name === 'dynlist' || name === 'nestgroup');
  if (grouping)
    operation.requireKnown(
      new Unknown(
        `What the ${grouping.name} overlay adds to entries that are reached through an alias is not modelled.`,
      ),
    );
}

function refuseBroken(
  operation: Operation,
  database: SimulatedDatabase,
  { problem, alias }: BrokenAlias,
  maxDepth: number,
): never {
  const isLimit = problem === 'too-deep' || problem === 'too-long';
  const reason = isLimit
    ? `slapd follows at most ${countOf(maxDepth, 'alias', 'aliases')}, and ${alias.dn} is one more. It returns no entry.`
    : `The alias ${alias.dn} leads ${problem === 'loop' ? 'back to itself' : 'to no entry of its database'}.`;
  hideUnlessDisclosed(operation, database, alias, reason);
  if (!isLimit) return operation.refuse(RESULT.aliasProblem, database.span, 'alias', reason);
  // Once it has followed one alias of a chain, slapd forgets the error.
  const result = problem === 'too-deep' ? RESULT.aliasDereferencingProblem : RESULT.success;
  return operation.refuse(result, database.lineOf('maxderefdepth'), 'maxderefdepth', reason);
}

/** The part, from the entry that its base leads to. */
export function withBaseFollowed(operation: Operation, part: ScanPart): ScanPart {
  const { database } = part;
  const space = spaceOf(operation, database);
  const followed = followBase(space, part.base);
  if ('base' in followed && followed.base === part.base) return part;
  if ('problem' in followed && database.definition?.type === 'mdb')
    refuseBroken(operation, database, followed, space.maxDepth);
  requireModelled(operation, database);
  if ('problem' in followed) return part;
  operation.trace?.note(database.span, 'alias', `The base leads through an alias to ${followed.base}.`);
  return { ...part, ...followed };
}

/** The entries that the aliases in the part lead to. */
export function targetsBelow(operation: Operation, part: ScanPart): readonly Entry[] {
  const { database, base, scope } = part;
  const { dataset, schema } = operation.server;
  const aliases = likelyEntries(dataset, ROOT_DN, 'sub', IS_ALIAS).filter(
    (entry) => isAlias(entry, schema) && operation.server.databaseOf(entry.normalDn) === database,
  );
  const targets = aliasTargets(spaceOf(operation, database), aliases, base, scope, (entries) =>
    dataset.inOrder(entries),
  );
  if (targets.length === 0) return targets;
  requireModelled(operation, database);
  for (const { normalDn } of targets)
    requireKnownScope(operation, { database, base: normalDn, scope: 'sub' });
  operation.trace?.note(
    database.span,
    'alias',
    `Aliases in the scope lead to ${countOf(targets.length, 'more entry', 'more entries')}, such as ${targets[0]?.dn}.`,
  );
  return targets;
}

/**
 * What slapd examines in the part and at its aliases' targets. Its two ways to scan differ here: a walk of the tree
 * repeats what lies in two scopes, and a pass over the candidates takes each target and its children whatever the scope.
 */
export function likelyEntriesWithTargets(
  part: ScanPart,
  targets: readonly Entry[],
  filter: Filter,
  walksTree: boolean,
): readonly Entry[] {
  const { database, base, scope } = part;
  const at = ({ normalDn }: Entry, within: ScanPart['scope']): ScanPart => ({
    database,
    base: normalDn,
    scope: within,
  });
  if (walksTree)
    return [part, ...targets.map((target) => at(target, scope === 'one' ? 'base' : scope))].flatMap((each) =>
      inTreeOrder(each, likelyEntriesIn(each, filter)),
    );
  const parts = [part, ...targets.flatMap((target) => [at(target, 'base'), at(target, scope)])];
  const entries = new Set(parts.flatMap((each) => likelyEntriesIn(each, filter)));
  return database.server.dataset.inOrder(
    [...entries].filter(({ normalDn }) => scope === 'sub' || normalDn !== base),
  );
}
