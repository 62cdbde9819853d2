// Walking a search's scope, across the databases that are glued together, and testing its filter.
import { type Level, allows } from '@/lib/config/grammars/access/privileges';
import { type NormalDn, ROOT_DN, type Scope, isWithin, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Attribute, type Entry, findAttribute } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import { possiblyHeld } from '../../access/privilege-state';
import type { DatabaseSearch } from '../../overlays/hooks';
import { throughOverlays } from '../../overlays/stack';
import type { SimulatedServer, SimulatedDatabase } from '../../simulated-server';
import type { Unknown } from '../../truth';
import { requireStoringBackend } from '../backends';
import { builtInEntryOf, isBuiltInDatabase } from '../built-in/entries';
import { searchBuiltIn } from '../built-in/search';
import { compileSearchFilter } from '../computed';
import { isOfClass, noSuchEntry, sendReferral } from '../naming';
import { ACCESS_RULES, OperationEnded, type Operation } from '../operation';
import { RESULT } from '../result-codes';
import { type ScanPart, requireKnownScope } from './scope';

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

/** Ends the operation unless the requester may search from this base. */
function checkBase(
  operation: Operation,
  { database, managesDsaIt }: ScanPart,
  entry: Entry,
  level: Level,
  unknownExistence?: Unknown,
): void {
  const decision = operation.decide({ database, entry, attribute: 'entry', level });
  if (!operation.requireKnown(decision.allows(level))) {
    const isDisclosed =
      operation.requireKnown(decision.allows('disclose')) ||
      allows(possiblyHeld(decision.privilegesLostAtBreak), 'disclose');
    if (isDisclosed) operation.requireKnown(unknownExistence);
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
  const matches = compileSearchFilter(server, filter);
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
  /** Finds where the part starts, if that is not at its base. */
  readonly locate?: (part: ScanPart) => ScanPart;
  /** Includes every entry of the part that can match. */
  readonly candidates: (part: ScanPart, filter: Filter) => readonly Entry[];
  readonly afterPart?: (part: ScanPart, parts: readonly ScanPart[]) => void;
}

function scanDatabase(
  operation: Operation,
  database: SimulatedDatabase,
  request: DatabaseSearch,
  { level, locate, candidates }: ScanMethod,
): void {
  const { base, scope, filter, managesDsaIt } = request;
  const asked = { database, base, scope, managesDsaIt };
  if (isBuiltInDatabase(database)) {
    const entry = builtInEntryOf(database, base);
    checkBase(operation, asked, entry, level, entry.unknownExistence);
    return searchBuiltIn(operation, database, entry, request);
  }
  requireStoringBackend(operation, database);
  const part = locate?.(asked) ?? asked;
  const top =
    part.base === ROOT_DN
      ? { dn: '', normalDn: ROOT_DN, attributes: [] }
      : (operation.lookUp(part.base) ?? noSuchEntry(operation, database, part.base, true));
  checkBase(operation, part, top, level);
  requireKnownScope(operation, part);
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
    let { filter } = whole;
    const keepFilter = (rewritten: Filter): void => void (filter = rewritten);
    searchParts(operation, parts, (part) => {
      const { database, base, scope } = part;
      const overlays = database === superior ? belowGlue : database.overlays.all;
      throughOverlays(
        overlays,
        'search',
        operation,
        { ...whole, base, scope, filter, keepFilter },
        (passed) => scanDatabase(operation, database, passed, method),
      );
      method.afterPart?.(part, parts);
    });
  });
}
