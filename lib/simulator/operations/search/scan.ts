// Walking a search's scope, across the databases that are glued together, and testing its filter.
import { valueAt } from '@/lib/base/memo';
import { type Level, allows } from '@/lib/config/grammars/access/privileges';
import { type NormalDn, ROOT_DN, type Scope, inScope, isWithin, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Attribute, type Entry, findAttribute } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import { possiblyHeld } from '../../access/privilege-state';
import { compileEntryFilter } from '../../omitted-attributes';
import type { SimulatedServer, SimulatedDatabase } from '../../simulated-server';
import { Unknown } from '../../truth';
import { hasSubordinates } from '../computed';
import { isOfClass, noSuchEntry, sendReferral } from '../naming';
import { OperationEnded, type Operation } from '../operation';
import { RESULT } from '../result-codes';
import { entriesWithValues } from './value-index';

/** The part of a search that one database answers. */
export interface ScanPart {
  readonly database: SimulatedDatabase;
  readonly base: NormalDn;
  readonly scope: Scope;
}

export function subordinatesOf(superior: SimulatedDatabase): SimulatedDatabase[] {
  const { server } = superior;
  return server.databases.filter(
    ({ isSubordinate, suffixes }) =>
      isSubordinate && suffixes.some((suffix) => server.superiorOf(suffix) === superior),
  );
}

export function scanPartsOf(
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

const counts = new WeakMap<SimulatedDatabase, Map<string, number>>();

export function countEntriesIn(part: ScanPart): number {
  const known = valueAt(counts, part.database, () => new Map<string, number>());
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
  return entriesWithValues(server.dataset, filter)?.filter(
    ({ normalDn }) =>
      inScope(normalDn, part.base, part.scope) && server.databaseOf(normalDn) === part.database,
  );
}

/** Ends the operation unless the requester may search from this base. */
function checkBase(operation: Operation, { database, base }: ScanPart, level: Level): void {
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
      ? new OperationEnded(RESULT.insufficientAccessRights, reason)
      : new OperationEnded(
          RESULT.noSuchObject,
          `${reason} Without disclose, slapd says that there is no such entry.`,
        );
  }
  if (isOfClass(operation, entry, 'referral'))
    sendReferral(operation, database, database.span, `${entry.dn} refers to another server.`);
}

/** Tests entries as slapd does, with a check of `level` on each attribute that the filter looks at. */
export function entryTester(
  operation: Operation,
  { database, scope }: ScanPart,
  filter: Filter,
  level: Level,
): (entry: Entry) => boolean {
  const { server } = operation;
  const matches = compileEntryFilter(server, filter, {
    hasSubordinates: (entry) => hasSubordinates(server, entry),
  });
  const hidden = scope === 'base' ? (['glue'] as const) : (['glue', 'subentry', 'referral'] as const);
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

/**
 * Scans each part whose base may be searched. A part that succeeds hides the refusals
 * of the others, and a subordinate database may be empty.
 */
export function scanParts(
  operation: Operation,
  parts: readonly ScanPart[],
  level: Level,
  scan: (part: ScanPart) => void,
): void {
  let refusal: OperationEnded | undefined;
  for (const [index, part] of parts.entries()) {
    try {
      checkBase(operation, part, level);
    } catch (error) {
      if (!(error instanceof OperationEnded) || error.result instanceof Unknown) throw error;
      if (error.result !== RESULT.noSuchObject) refusal = index === 0 || refusal ? error : undefined;
      else if (index === 0) throw error;
      else refusal = undefined;
      continue;
    }
    refusal = undefined;
    scan(part);
  }
  if (refusal) throw refusal;
}

/**
 * A search that slapd makes to map or authorize an identity. It needs `auth` only, and has no limits. The
 * entries are grouped by database.
 */
export function searchForAuthentication(
  operation: Operation,
  base: NormalDn,
  scope: Scope,
  filter: Filter,
): Entry[][] {
  const { server } = operation;
  const superior = server.superiorOf(base);
  if (!superior) return [];
  if (!superior.keepsEntries)
    operation.requireKnown(new Unknown(`What ${superior.label} answers is not modelled.`));
  const found: Entry[][] = [];
  try {
    scanParts(operation, scanPartsOf(server, superior, base, scope), 'auth', (part) => {
      // A trace shows the checks on entries that do not match too, so it takes them all.
      const entries = operation.trace ? undefined : likelyEntriesIn(server, part, filter);
      found.push((entries ?? entriesIn(server, part)).filter(entryTester(operation, part, filter, 'auth')));
    });
  } catch (error) {
    if (!(error instanceof OperationEnded) || error.result instanceof Unknown) throw error;
  }
  return found;
}
