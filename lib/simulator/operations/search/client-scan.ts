// The entries that one database examines for a client's search, in its order.
import { type DerefMode, followsBase, followsBelowBase, isAlias } from '@/lib/ldap/dataset/aliases';
import type { Entry } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import { unknownNamesIn } from '@/lib/ldap/filter/unknown-attributes';
import { checkAliasCount, checkUnchecked } from '../../limits/unchecked';
import type { Limits } from '../../limits/resolve';
import { unseenDefinitions, whyNameIsOpen } from '../../missing-definitions';
import { Unknown } from '../../truth';
import { type Operation, orUndetermined } from '../operation';
import { likelyEntriesWithTargets, targetsBelow } from './aliases';
import { entryTester } from './scan';
import { type ScanPart, countEntriesIn, likelyEntriesIn } from './scope';
import { inStorageOrder, walksTree } from './storage-order';

export interface ClientScan {
  readonly filter: Filter;
  readonly limits: Limits;
  readonly pageSize: number | undefined;
  readonly deref: DerefMode | undefined;
  /** Without it, the entries come in the order of loading, which is quicker. */
  readonly isOrdered: boolean;
  readonly isTraceBrief: boolean | undefined;
}

const MAX_TRACED_SCOPE = 20;

/** A trace of a small scope also shows the checks on the entries that cannot match, where those can be told. */
function entriesToTrace(
  operation: Operation,
  part: ScanPart,
  filter: Filter,
  likely: readonly Entry[],
): readonly Entry[] {
  const all = countEntriesIn(part);
  if (likely.length >= all) return likely;
  if (all <= MAX_TRACED_SCOPE) {
    const test = entryTester(operation.untraced(), part, filter, 'search');
    const isShown = (entry: Entry): boolean =>
      likely.includes(entry) || orUndetermined(() => test(entry)) === false;
    return likelyEntriesIn(part, { kind: 'and', filters: [] }).filter(isShown);
  }
  const reason =
    likely.length === 0
      ? `No entry holds what the filter asks for, of ${all} entries in the scope. The access rules make no difference to that.`
      : `By their values, at most ${likely.length} of the ${all} entries in the scope can match. The checks below are on those.`;
  operation.trace?.note(part.database.span, 'filter', reason);
  return likely;
}

function requireKnownNames(operation: Operation, filter: Filter): void {
  const { server } = operation;
  if (!unseenDefinitions(server.config)) return;
  const { attributes, classes } = unknownNamesIn(filter, server.schema);
  operation.requireKnown(whyNameIsOpen(server, attributes[0] ?? classes[0]));
}

export function entriesToTest(operation: Operation, part: ScanPart, scan: ClientScan): readonly Entry[] {
  const { filter, limits, deref, isOrdered } = scan;
  requireKnownNames(operation, filter);
  const followsAliases = followsBelowBase(deref, part.scope);
  if (followsAliases) checkAliasCount(operation, limits, part);
  const targets = followsAliases ? targetsBelow(operation, part) : [];
  const candidates = checkUnchecked(operation, limits, part, scan);
  let entries: readonly Entry[];
  if (targets.length > 0) {
    const isWalk = walksTree(part, scan, candidates);
    const known =
      isWalk ??
      operation.requireKnown<never>(
        new Unknown('What slapd finds through the aliases depends on what its indexes hold.'),
      );
    entries = likelyEntriesWithTargets(part, targets, filter, known);
  } else {
    entries = likelyEntriesIn(part, filter);
    if (operation.trace && !scan.isTraceBrief) entries = entriesToTrace(operation, part, filter, entries);
    if (isOrdered) entries = inStorageOrder(part, entries, scan, candidates);
  }
  if (candidates?.isCutShort) entries = entries.filter(candidates.includes);
  if (!followsAliases) return entries;
  const { schema } = operation.server;
  return entries.filter(
    (entry) => !isAlias(entry, schema) || (entry.normalDn === part.base && !followsBase(deref)),
  );
}
