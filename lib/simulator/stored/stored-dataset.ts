// A dataset is what slapd stores. An export that a search made also has what overlays computed, which is taken out here.
import { valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import type { Config } from '@/lib/config/model/types';
import { Dataset } from '@/lib/ldap/dataset/dataset';
import { type Entry, createAttribute } from '@/lib/ldap/entry';
import { SimulatedServer } from '../simulated-server';
import { COMPUTING_OVERLAYS, type ComputedValues, findComputedValues } from './computed-values';

const NOTHING: ComputedValues = new Map();

/** A draft changes with each key, and its overlays seldom do. */
const lastFound = new WeakMap<Dataset, { readonly settings: string; readonly computed: ComputedValues }>();
const reduced = new WeakMap<ComputedValues, WeakMap<Dataset, Dataset>>();

function overlaySettingsOf({ release, global, databases }: Config): string {
  const overlays = [global, ...databases].map((section) =>
    section.overlays.map(({ name, settings }) => [
      name,
      settings.map(({ entry, directive }) => [entry.name, directive.args.map(({ value }) => value)]),
    ]),
  );
  return JSON.stringify([release, databases.map(({ suffixes }) => suffixes), overlays]);
}

/** What the overlays of the server that was exported, which ran `config`, have added to its entries. */
export function computedValuesIn(dataset: Dataset, config: Config): ComputedValues {
  const computes = [config.global, ...config.databases].some(({ overlays }) =>
    overlays.some(({ name }) => COMPUTING_OVERLAYS.includes(name)),
  );
  if (dataset.source === 'storage' || !computes) return NOTHING;
  const settings = overlaySettingsOf(config);
  const known = lastFound.get(dataset);
  if (known?.settings === settings) return known.computed;
  const found = findComputedValues(new SimulatedServer(config, dataset));
  const computed = found.size > 0 ? found : NOTHING;
  lastFound.set(dataset, { settings, computed });
  return computed;
}

function storedEntry(entry: Entry, computed: ComputedValues): Entry {
  const stored = computed.get(entry.normalDn);
  if (!stored) return entry;
  const attributes = entry.attributes.flatMap((held) => {
    const values = stored.get(held.description.name);
    if (!values) return held;
    return values.length > 0 ? createAttribute(held.description, values) : [];
  });
  return { ...entry, attributes };
}

export function withoutComputedValues(dataset: Dataset, computed: ComputedValues): Dataset {
  if (computed.size === 0) return dataset;
  const { schema, entries, isPartial, exporter } = dataset;
  return valueAt(
    valueAt(reduced, computed, () => new WeakMap<Dataset, Dataset>()),
    dataset,
    () =>
      new Dataset(
        schema,
        entries.map((entry) => storedEntry(entry, computed)),
        isPartial,
        'storage',
        exporter,
      ),
  );
}

/** A value may be both stored and computed, and an export does not show that. */
export function assumptionAbout(computed: ComputedValues): string | undefined {
  const names = new Set([...computed.values()].flatMap((stored) => [...stored.keys()]));
  if (names.size === 0) return undefined;
  return `The dataset comes from a search, so the values of ${listed([...names])} that an overlay computes are taken as not stored. An export by slapcat leaves no doubt.`;
}
