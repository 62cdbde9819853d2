// The values that an entry should have: the wanted ones, in the server's own spelling where they mean the same.
import { commonPositions } from '@/lib/base/common-positions';
import { isDirective } from '@/lib/config/catalog/names';
import type { CatalogEntry } from '@/lib/config/catalog/types';
import { isDefault } from '@/lib/config/meaning/defaults';
import { valueMeaning, meansTheSame } from '@/lib/config/meaning/meaning';
import { indexesOf, valueWords, type ConfigValue, isOrdered, valueText } from '@/lib/config/meaning/values';
import { valueIf } from '@/lib/config/model/settings';
import { isReplica } from '../model/replication';
import type { ConfigNode } from '../model/tree';

/** Keeps each value whose attributes are all indexed as wanted, and spells out the kinds of the others. */
function mergeIndexes(present: readonly ConfigValue[], wanted: readonly ConfigValue[]): ConfigValue[] {
  const missing = new Map(wanted.flatMap((item) => [...indexesOf(item)]));
  const fits = (item: ConfigValue): boolean =>
    [...indexesOf(item)].every(([name, kinds]) => missing.get(name) === kinds);
  const keepsDefault = present.every((item) => !indexesOf(item).has('default') || fits(item));
  const kept = present.filter((item) => fits(item) && (keepsDefault || valueWords(item).length > 1));
  for (const item of kept) for (const name of indexesOf(item).keys()) missing.delete(name);
  const added = wanted.flatMap((item): ConfigValue[] => {
    const { attributes, kinds } = valueIf(item.statement, 'index') ?? {};
    const [written = '', writtenKinds = kinds?.join()] = valueWords(item);
    const isMissing = (name: string): boolean => {
      const known = attributes?.find(({ type }) =>
        type.names.some((each) => each.toLowerCase() === name.toLowerCase()),
      );
      return missing.has(name.toLowerCase()) || missing.has(known?.name.toLowerCase() ?? '');
    };
    const names = [...indexesOf(item).keys()].every((name) => missing.has(name))
      ? [written]
      : written.split(',').filter(isMissing);
    return names.length === 0 ? [] : [{ value: `${names.join()} ${writtenKinds}` }];
  });
  return [...kept, ...added];
}

/** `wanted`, with the server's own spelling of each value that it has already. */
function withServerSpelling(
  present: readonly ConfigValue[],
  wanted: readonly ConfigValue[],
  place: ConfigNode,
  ordered: boolean,
): ConfigValue[] {
  const [before, after] = [present, wanted].map((items) =>
    items.map((item) => valueMeaning(item, place)),
  ) as [string[], string[]];
  if (!ordered)
    return [
      ...present.filter((_, at) => after.includes(before[at] ?? '')),
      ...wanted.filter((_, at) => !before.includes(after[at] ?? '')),
    ];
  const same = new Map(commonPositions(before, after).map(([from, to]) => [to, present[from]]));
  return wanted.map((item, at) => same.get(at) ?? item);
}

/** The values to write for an attribute whose meaning changes. `place` is the wanted entry. */
export function valuesToWrite(
  entry: CatalogEntry,
  present: readonly ConfigValue[],
  wanted: readonly ConfigValue[],
  place: ConfigNode,
): readonly ConfigValue[] {
  if (entry.name === 'rootdn' && wanted.length === 0 && place.is('config')) return [{ value: 'cn=config' }];
  if (entry.name === 'index') return mergeIndexes(present, wanted);
  if (isDirective(entry, 'suffix', 'require', 'loglevel', 'security', 'password-hash')) return wanted;
  const { attribute } = entry;
  if (entry.form !== 'each' || !attribute)
    return withServerSpelling(present, wanted, place, isOrdered({ entry }));
  const isAmong = (items: readonly ConfigValue[]) => (item: ConfigValue) =>
    meansTheSame(attribute, items, [...items, item], place);
  return [
    ...present.filter(isAmong(wanted)),
    ...wanted.filter((item) => !isAmong(present.filter(isAmong(wanted)))(item)),
  ];
}

function isNoSyncFlag(item: ConfigValue): boolean {
  return /^nosync$/i.test(valueText(item));
}

function skipsSync(node: ConfigNode): boolean {
  return node.texts('olcDbNoSync')[0] === 'TRUE' || node.items('olcDbEnvFlags').some(isNoSyncFlag);
}

/** `dbnosync` and `envflags nosync` are one switch, which slapd shows as both. */
export function spellNoSyncAs(present: ConfigNode, wanted: ConfigNode): void {
  if (!skipsSync(present) || !skipsSync(wanted)) return;
  const flags = wanted.items('olcDbEnvFlags').filter((item) => !isNoSyncFlag(item));
  wanted.set('olcDbEnvFlags', [...flags, ...present.items('olcDbEnvFlags').filter(isNoSyncFlag)]);
  wanted.set('olcDbNoSync', present.items('olcDbNoSync'));
}

/** Once a database is no replica any more, even `olcMultiProvider: FALSE` would keep it from accepting writes. */
export function dropUnusedMultiProvider(node: ConfigNode): void {
  const attribute = node.get('olcMultiProvider');
  if (attribute && isDefault(attribute, node) && isReplica(node.origin) && !isReplica(node))
    node.set(attribute.name, []);
}
