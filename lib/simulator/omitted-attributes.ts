// What cannot be told from a dataset that was exported without its operational attributes.
import { valueAt } from '@/lib/base/memo';
import { settingsOf } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import type { Entry } from '@/lib/ldap/entry';
import { type Filter, filterItems } from '@/lib/ldap/filter/filter';
import { type CompiledFilter, type FilterOptions, compileFilter } from '@/lib/ldap/filter/filter-match';
import type { AttributeDescription, AttributeType } from '@/lib/ldap/schema/types';
import type { SimulatedServer } from './simulated-server';
import { type Truth, Unknown } from './truth';

export type EntryFilter = (entry: Entry, mayUse?: Parameters<CompiledFilter>[1]) => Truth;

const onlyComputed = new WeakMap<Config, ReadonlySet<AttributeType>>();

/** The memberOf of dynlist, where no overlay runs that would store it. */
function onlyComputedTypes({ databases }: Config): Set<AttributeType> {
  const overlays = databases.flatMap((database) => database.overlays);
  if (overlays.some(({ name }) => name === 'memberof' || name === 'autogroup')) return new Set();
  const lines = overlays.flatMap((overlay) => settingsOf(overlay, 'dynlist-attrset'));
  return new Set(lines.flatMap(({ value }) => value.members.flatMap(({ memberOf }) => memberOf?.type ?? [])));
}

/** Whether entries may store values of an attribute that the dataset lacks. */
export function isOmitted({ config, dataset }: SimulatedServer, type: AttributeType): boolean {
  return dataset.omits(type) && !valueAt(onlyComputed, config, () => onlyComputedTypes(config)).has(type);
}

/** Why the values of an attribute are not known, if the dataset omits it. */
export function whyOmitted(server: SimulatedServer, { type }: AttributeDescription): Unknown | undefined {
  if (!isOmitted(server, type)) return undefined;
  return new Unknown(
    `The dataset lacks ${type.name}, which ldapsearch leaves out unless asked. Export it with slapcat, or ask ldapsearch for '*' '+'. If it is hand-written, load it as a seed.`,
  );
}

/** A filter that is unknown on an entry where an omitted attribute decides it. */
export function compileEntryFilter(
  server: SimulatedServer,
  filter: Filter,
  options?: FilterOptions,
): EntryFilter {
  const { schema } = server;
  const matches = compileFilter(filter, schema, options);
  const [unknown] = filterItems(filter)
    .flatMap(({ attribute }) => schema.describe(attribute ?? '') ?? [])
    .flatMap((attribute) => whyOmitted(server, attribute) ?? []);
  if (!unknown) return (entry, mayUse) => matches(entry, mayUse) === true;
  const guessing = (favoursMatch: boolean): CompiledFilter =>
    compileFilter(filter, schema, {
      ...options,
      guess: { about: (type) => isOmitted(server, type), favoursMatch },
    });
  const [atBest, atWorst] = [guessing(true), guessing(false)];
  return (entry, mayUse) => {
    // The root DSE and an entry that is being added do not come from the export.
    if (!server.dataset.get(entry.normalDn)) return matches(entry, mayUse) === true;
    return atBest(entry, mayUse) === true && (atWorst(entry, mayUse) === true || unknown);
  };
}
