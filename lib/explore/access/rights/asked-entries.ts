// The entries that a question about a subtree, or about everything, is put to.
import { databasesWithoutData } from '@/lib/analysis/impact/findings/server-entry-findings';
import { memoize } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { type Level, LEVELS } from '@/lib/config/grammars/access/privileges';
import { isWithin } from '@/lib/ldap/dn/normal-dn';
import { type Entry, attributesUnder, objectClassesOf } from '@/lib/ldap/entry';
import { type AttributeDescription, type ObjectClass, isSubtypeOf } from '@/lib/ldap/schema/types';
import type { TargetEntry } from '@/lib/simulator/access/request';
import { whyOmitted } from '@/lib/simulator/omitted-attributes';
import { isBuiltInDatabase } from '@/lib/simulator/operations/built-in/entries';
import { whyPasswordIsUnknown } from '@/lib/simulator/operations/stored-passwords';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';

export interface AskedEntries {
  readonly entries: readonly TargetEntry[];
  readonly notes: readonly string[];
}

/** A rule for all attributes also covers the passwords that a group does not have, and that tells nobody anything. */
function withAttribute(
  server: SimulatedServer,
  all: readonly Entry[],
  attribute: AttributeDescription,
  level: Level,
): AskedEntries {
  const { name, type } = attribute;
  if (name === 'entry' || name === 'children' || whyOmitted(server, attribute))
    return { entries: all, notes: [] };
  const has = (entry: Entry): boolean =>
    attributesUnder(entry, attribute).length > 0 ||
    (name === 'userPassword' && !!whyPasswordIsUnknown(server, entry));
  const allowsIt = memoize(
    ({ name: className, must, may }: ObjectClass) =>
      className === 'extensibleObject' || [...must, ...may].some((each) => isSubtypeOf(each, type)),
  );
  const mayHave = (entry: Entry): boolean =>
    type.operational || has(entry) || objectClassesOf(entry, server.schema).some(allowsIt);
  const holders = LEVELS.indexOf(level) <= LEVELS.indexOf('read') ? all.filter(has) : [];
  const entries = holders.length > 0 ? holders : all.filter(mayHave);
  if (entries.length === 0 || entries.length === all.length) return { entries: all, notes: [] };
  const verb = holders.length > 0 ? (entries.length > 1 ? 'have' : 'has') : 'may have';
  return {
    entries,
    notes: [`This is about the ${countOf(entries.length, 'entry', 'entries')} that ${verb} ${name}.`],
  };
}

/** Without `top`, it is about everything. */
export function entriesBelow(
  server: SimulatedServer,
  top: TargetEntry | undefined,
  attribute: AttributeDescription,
  level: Level,
): AskedEntries {
  const { dataset } = server;
  const stored = (top ? dataset.walk(top.normalDn, 'sub') : dataset.entries).filter(({ normalDn }) =>
    server.databaseOf(normalDn),
  );
  if (top && stored.length === 0)
    return {
      entries: [top],
      notes: [`The dataset has no entries below ${top.dn || 'the root DSE'}, so only that entry is tried.`],
    };
  const missing = databasesWithoutData(server)
    .filter(
      (database) =>
        !isBuiltInDatabase(database) &&
        database.suffixes.some((suffix) => !top || isWithin(suffix, top.normalDn)),
    )
    .map(({ label }) => `The dataset has no entries of ${label}, so they are not covered.`);
  const { entries, notes } = withAttribute(server, stored, attribute, level);
  return { entries, notes: [...notes, ...missing] };
}
