// The dynlist overlay: it fills entries from the searches in their URLs, and since 2.5 computes memberOf.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { isOn } from '@/lib/config/model/settings';
import { hasObjectClass } from '@/lib/ldap/entry';
import { compareAfterDatabase, compareBeforeDatabase } from './groups/group-compare';
import { GroupFinder } from './groups/group-finder';
import { GroupSearch } from './groups/group-search';
import { ListExpander, levelFor } from './groups/list-expansion';
import { isWithinRestriction, listLinesOf } from './groups/list-settings';
import type { OverlayHooks, OverlayInstance } from './hooks';
import { unmodelled } from './unmodelled';

/** Before 2.5, it only adds to what the database has found, so filters see none of its values. */
function afterDatabase(expander: ListExpander): OverlayHooks {
  return {
    compare: compareAfterDatabase(expander),
    respond: (operation, found, { selection, managesDsaIt, client }) =>
      (managesDsaIt ? [] : expander.lines).reduce((entry, line) => {
        const isList =
          hasObjectClass(entry, line.objectClass, operation.server.schema) &&
          isWithinRestriction(operation, line, entry, levelFor(operation, 'search'));
        return isList
          ? expander.expand(operation, line, entry, { selection, filtered: new Set(), client })
          : entry;
      }, found),
  };
}

export function dynlist(instance: OverlayInstance): OverlayHooks {
  const { overlay, database } = instance;
  const { config, schema } = database.server;
  const lines = listLinesOf(overlay, schema);
  const expander = new ListExpander(instance, lines);
  if (!hasBehaviour(config.release, 'dynlistKnowsGroups')) return afterDatabase(expander);
  // These releases look for the groups in the overlay's own database, which the frontend does not have.
  if (!database.definition) return unmodelled(instance);
  const finder = isOn(overlay, 'dynlist-simple') ? undefined : new GroupFinder(instance, lines);
  return {
    compare: compareBeforeDatabase(expander),
    search: (operation, request, next) =>
      request.managesDsaIt ? next(request) : new GroupSearch(operation, request, expander, finder).run(next),
  };
}
