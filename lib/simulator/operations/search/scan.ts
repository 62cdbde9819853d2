// Walking a search's scope, across the databases that are glued together, and testing its filter.
import { valueAt } from '@/lib/base/memo';
import { type Level, allows } from '@/lib/config/grammars/access/privileges';
import { poolFor } from '@/lib/ldap/dataset/filter-pool';
import { type NormalDn, ROOT_DN, type Scope, inScope, isWithin, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Attribute, type Entry, findAttribute } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import { possiblyHeld } from '../../access/privilege-state';
import { compileEntryFilter } from '../../omitted-attributes';
import type { DatabaseSearch } from '../../overlays/hooks';
import { throughOverlays } from '../../overlays/stack';
import type { SimulatedServer, SimulatedDatabase } from '../../simulated-server';
import { Unknown } from '../../truth';
import { requireStoringBackend } from '../backends';
import { hasSubordinates } from '../computed';
import { isOfClass, noSuchEntry, sendReferral } from '../naming';
import { ACCESS_RULES, OperationEnded, type Operation } from '../operation';
import { RESULT } from '../result-codes';

/** The part of a search that one database answers. */
export interface ScanPart {
  readonly database: SimulatedDatabase;
  readonly base: NormalDn;
  readonly scope: Scope;
  /** With the ManageDsaIT control, referrals and glue are entries like any other. */
  readonly managesDsaIt?: boolean;
}

export function subordinatesOf(superior: SimulatedDatabase): SimulatedDatabase[] {
  const { server } = superior;
  return server.databases.filter(
    ({ isSubordinate, suffixes }) =>
      isSubordinate && suffixes.some((suffix) => server.superiorOf(suffix) === superior),
  );
}

function scanPartsOf(
  server: SimulatedServer,
  superior: SimulatedDatabase,
  base: NormalDn,
  scope: Scope,
): ScanPart[] {
  const parts = [{ database: server.databaseOf(base) ?? superior, base, scope }];
  if (scope === 'base' || scope === 'children') return parts;
  for (const database of subordinatesOf(superior)) {
    const [suffix] = database.suffixes;
    if (suffix === undefined || suffix === base) continue;
    if (scope === 'one' ? parentDn(suffix) === base : isWithin(suffix, base))
      parts.push({ database, base: suffix, scope: scope === 'one' ? 'base' : 'sub' });
  }
  return parts;
}

export function entriesIn(server: SimulatedServer, { database, base, scope }: ScanPart): readonly Entry[] {
  const entries = server.dataset.walk(base, scope);
  const hasInner = server.databases.some(
    (other) => other !== database && other.suffixes.some((suffix) => isWithin(suffix, base)),
  );
  return hasInner ? entries.filter(({ normalDn }) => server.databaseOf(normalDn) === database) : entries;
}

const counts = new WeakMap<object, Map<SimulatedDatabase, Map<string, number>>>();

export function countEntriesIn(part: ScanPart): number {
  const byDatabase = valueAt(counts, part.database.server.dataset.revision, () => new Map());
  const known = valueAt(byDatabase, part.database, () => new Map<string, number>());
  return valueAt(known, `${part.scope} ${part.base}`, () => entriesIn(part.database.server, part).length);
}

/**
 * Includes every entry that the filter can match, in no order. Undefined if its equality tests do not narrow
 * them down.
 */
export function likelyEntriesIn(
  server: SimulatedServer,
  part: ScanPart,
  filter: Filter,
): Entry[] | undefined {
  return poolFor(server.dataset, filter)
    ?.entries()
    .filter(
      ({ normalDn }) =>
        inScope(normalDn, part.base, part.scope) && server.databaseOf(normalDn) === part.database,
    );
}

/** Ends the operation unless the requester may search from this base. */
function checkBase(operation: Operation, { database, base, managesDsaIt }: ScanPart, level: Level): void {
  const entry =
    base === ROOT_DN
      ? { dn: '', normalDn: ROOT_DN, attributes: [] }
      : (operation.lookUp(base) ?? noSuchEntry(operation, database, base, true));
  const decision = operation.decide({ database, entry, attribute: 'entry', level });
  if (!operation.requireKnown(decision.allows(level))) {
    const isDisclosed =
      operation.requireKnown(decision.allows('disclose')) ||
      allows(possiblyHeld(decision.privilegesLostAtBreak), 'disclose');
    const reason = `It needs ${level} on the entry attribute of its base, ${entry.dn}.`;
    throw isDisclosed
      ? new OperationEnded(RESULT.insufficientAccessRights, reason, undefined, ACCESS_RULES)
      : new OperationEnded(
          RESULT.noSuchObject,
          `${reason} Without disclose, slapd says that there is no such entry.`,
          undefined,
          ACCESS_RULES,
        );
  }
  if (!managesDsaIt && isOfClass(operation, entry, 'referral'))
    sendReferral(operation, database, database.span, `${entry.dn} refers to another server.`);
}

/** Tests entries as slapd does, with a check of `level` on each attribute that the filter looks at. */
export function entryTester(
  operation: Operation,
  { database, scope, managesDsaIt }: ScanPart,
  filter: Filter,
  level: Level,
): (entry: Entry) => boolean {
  const { server } = operation;
  const matches = compileEntryFilter(server, filter, {
    hasSubordinates: (entry) => hasSubordinates(server, entry),
  });
  const hidden = (
    scope === 'base' ? (['glue'] as const) : (['glue', 'subentry', 'referral'] as const)
  ).filter((name) => !managesDsaIt || name === 'subentry');
  const objectClass = server.schema.builtIn('objectClass');
  // Entries of one kind share their list of classes, and mostly follow each other.
  let last: { classes: Attribute | undefined; isHidden: boolean } | undefined;
  const isHidden = (entry: Entry): boolean => {
    const classes = findAttribute(entry, objectClass);
    if (!last || !classes || last.classes !== classes)
      last = { classes, isHidden: hidden.some((name) => isOfClass(operation, entry, name)) };
    return last.isHidden;
  };
  return (entry) =>
    !isHidden(entry) &&
    operation.requireKnown(
      matches(entry, (attribute, value) => operation.hasAccess({ database, entry, attribute, value, level })),
    );
}

const ENDS_ALL_PARTS: readonly unknown[] = [RESULT.sizeLimitExceeded, RESULT.adminLimitExceeded];

/** Searches each part. One that succeeds hides the refusals of the others, and a subordinate database may be empty. */
function searchParts(
  operation: Operation,
  parts: readonly ScanPart[],
  search: (part: ScanPart) => void,
): void {
  let refusal: OperationEnded | undefined;
  for (const [index, part] of parts.entries()) {
    const ended = operation.attempt(() => search(part));
    const isMissing = ended?.result === RESULT.noSuchObject;
    if (ended && (ENDS_ALL_PARTS.includes(ended.result) || (isMissing && index === 0))) throw ended;
    refusal = !isMissing && (index === 0 || refusal) ? ended : undefined;
  }
  if (refusal) throw refusal;
}

/** How the databases go about a search that has passed their overlays. */
export interface ScanMethod {
  /** The access that the base and the filter need. */
  readonly level: Level;
  /** Includes every entry of the part that can match. */
  readonly candidates: (part: ScanPart, filter: Filter) => readonly Entry[];
  readonly afterPart?: (part: ScanPart, parts: readonly ScanPart[]) => void;
}

function scanDatabase(
  operation: Operation,
  database: SimulatedDatabase,
  request: DatabaseSearch,
  { level, candidates }: ScanMethod,
): void {
  const { server } = operation;
  const { base, scope, filter, managesDsaIt } = request;
  const part = { database, base, scope, managesDsaIt };
  requireStoringBackend(operation, database);
  if (server.dataset.isPartial && scope !== 'base')
    operation.requireKnown(new Unknown('The dataset was cut short, so a search may find more.'));
  checkBase(operation, part, level);
  for (const [dn, doubt] of server.doubts) if (inScope(dn, base, scope)) operation.requireKnown(doubt);
  const isMatch = entryTester(operation, part, filter, level);
  for (const entry of candidates(part, filter)) {
    if (!isMatch(entry)) continue;
    request.requireRoom();
    request.send(entry, database);
  }
}

/** Passes a search through the overlays of a database and of those that are glued under it. */
export function searchDatabase(
  operation: Operation,
  superior: SimulatedDatabase,
  request: DatabaseSearch,
  method: ScanMethod,
): void {
  const { aboveGlue, belowGlue } = superior.overlays;
  throughOverlays(aboveGlue, 'search', operation, request, (whole) => {
    const parts = scanPartsOf(operation.server, superior, whole.base, whole.scope);
    searchParts(operation, parts, (part) => {
      const { database, base, scope } = part;
      const overlays = database === superior ? belowGlue : database.overlays.all;
      throughOverlays(overlays, 'search', operation, { ...whole, base, scope }, (passed) =>
        scanDatabase(operation, database, passed, method),
      );
      method.afterPart?.(part, parts);
    });
  });
}
