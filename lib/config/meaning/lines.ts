// Compares the lines of two texts by the same meanings as plans compare the values of cn=config.
import { valueAt } from '@/lib/base/memo';
import type { Schema } from '@/lib/ldap/schema/schema';
import { successorOf } from '../catalog/catalog';
import { isDirective } from '../catalog/names';
import type { CatalogEntry } from '../catalog/types';
import { attributeValuesOf } from '../convert/attribute-values';
import { hasSetting } from '../model/settings';
import type { Config, Database, Overlay, Setting } from '../model/types';
import type { MeaningContext } from './inheritance';
import { meansTheSame } from './meaning';
import { parsedMeaning } from './parsed-meaning';
import { type ConfigValue, indexesOf, ownMeaning } from './values';

/** The global section, a database or an overlay of one text. */
export interface TextBlock {
  readonly config: Config;
  readonly database?: Database;
  readonly overlay?: Overlay;
}

/** The lines of one directive in one block. */
export interface BlockLines {
  readonly block: TextBlock;
  readonly settings: readonly Setting[];
}

/** A line as a value of cn=config. Its text is made on demand, since few comparisons need it. */
class LineValue implements ConfigValue {
  constructor(
    readonly statement: Setting,
    readonly schema: Schema,
  ) {}

  get value(): string {
    const { entry, directive } = this.statement;
    return attributeValuesOf(this.statement, entry)?.join(' ') ?? directive.rest.value;
  }
}

// `ownMeaning` remembers its result by value, so each line must have only one.
const lineValues = new WeakMap<Setting, LineValue>();

function toValue(setting: Setting, schema: Schema): ConfigValue {
  return valueAt(lineValues, setting, () => new LineValue(setting, schema));
}

/** What a line means by itself. An index line has one meaning for each attribute. */
export function lineMeanings(setting: Setting, isOneOfSeveral: boolean, schema: Schema): string[] {
  const item = toValue(setting, schema);
  if (setting.entry.name === 'index') return [...indexesOf(item)].map((pair) => pair.join());
  // A normal form drops default options, though one of them may override an earlier line.
  const mayOverride = isOneOfSeveral && setting.entry.repeats === 'merges';
  return [mayOverride ? parsedMeaning(setting, schema) : ownMeaning(item)];
}

/** The values that cn=config would hold for these lines: of a single-valued directive, the last. */
function valuesInForce(settings: readonly Setting[], { schema }: Config): ConfigValue[] {
  const counted = settings[0]?.entry.repeats === 'no' ? settings.slice(-1) : settings;
  return counted.map((setting) => toValue(setting, schema));
}

function contextOf({ config, database, overlay }: TextBlock, entry: CatalogEntry): MeaningContext {
  return {
    release: config.release,
    ownerName: overlay?.name ?? database?.type ?? 'frontend',
    inheritsGlobals: !overlay && !!database && database.type !== 'config',
    hasOverlay: (name) => (database ?? config.global).overlays.some((each) => each.name === name),
    hasDatabase: (type) => config.databases.some((each) => each.type === type),
    entryOf: () => entry,
    globalValues: (attribute) =>
      valuesInForce(
        config.global.settings.filter((each) => each.entry.attribute === attribute),
        config,
      ),
    commonValues: () => [],
  };
}

function hasGlobalLimitsAfterDatabase({ statements }: Config): boolean {
  const first = statements.findIndex(({ database }) => database);
  const last = statements.findLastIndex(
    ({ database, entry }) => !database && isDirective(entry, 'sizelimit', 'timelimit'),
  );
  return first >= 0 && last > first;
}

/** In these cases a line's effect depends on its position among others, which a list of values does not tell. */
function dependsOnPosition(
  { block: { config, database, overlay }, settings }: BlockLines,
  entry: CatalogEntry,
): boolean {
  if ((overlay ?? database)?.settings.some((each) => each.entry.opensTarget) && entry.owner.kind !== 'core')
    return true;
  if (isDirective(entry, 'limits', 'sizelimit', 'timelimit')) {
    const startsFromOwnLimits =
      entry.name === 'limits' &&
      config.format === 'slapd.conf' &&
      !!database &&
      hasSetting(database, 'sizelimit', 'timelimit');
    return startsFromOwnLimits || hasGlobalLimitsAfterDatabase(config);
  }
  return settings.length > 1 && (entry.repeats === 'merges' || entry.name === 'require');
}

/** Whether the lines of a directive do the same in two texts. It is false where that cannot be told. */
export function linesMeanTheSame(before: BlockLines, after: BlockLines): boolean {
  const written = (after.settings[0] ?? before.settings[0])?.entry;
  const entry = written && (successorOf(written, after.block.config.release) ?? written);
  if (!entry?.attribute) return false;
  const isUnsure = (side: BlockLines): boolean =>
    side.settings.some(({ value }) => value === undefined) || dependsOnPosition(side, entry);
  if (isUnsure(before) || isUnsure(after)) return false;
  return meansTheSame(
    entry.attribute,
    valuesInForce(before.settings, before.block.config),
    valuesInForce(after.settings, after.block.config),
    contextOf(after.block, entry),
  );
}
