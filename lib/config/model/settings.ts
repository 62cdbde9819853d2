// Looks up settings by the directive's current name, which also finds its older keywords.
import { type CurrentName, type DirectiveValue, currentName } from '../catalog/names';
import type { Section, Setting, Statement } from './types';

type Block = Pick<Section, 'settings'>;

export type SettingNamed<Name extends CurrentName> = Setting<DirectiveValue<Name>>;

/** A setting whose arguments could be read. */
export type ValidSetting<Name extends CurrentName> = SettingNamed<Name> & {
  readonly value: DirectiveValue<Name>;
};

/** The directives that are on or off. */
export type SwitchName = {
  [Name in CurrentName]: DirectiveValue<Name> extends boolean ? Name : never;
}[CurrentName];

interface SettingIndex {
  indexed: number;
  readonly byName: Map<CurrentName, { readonly all: Setting[]; readonly valid: Setting[] }>;
}

// Grammars ask about earlier lines while the list grows; scanning it each time would be quadratic.
const indexes = new WeakMap<readonly Setting[], SettingIndex>();

function indexOf({ settings }: Block): SettingIndex['byName'] {
  let index = indexes.get(settings);
  if (!index) indexes.set(settings, (index = { indexed: 0, byName: new Map() }));
  if (index.indexed === settings.length) return index.byName;
  for (const setting of settings.slice(index.indexed)) {
    const name = currentName(setting.entry);
    let lists = index.byName.get(name);
    if (!lists) index.byName.set(name, (lists = { all: [], valid: [] }));
    lists.all.push(setting);
    if (setting.value !== undefined) lists.valid.push(setting);
  }
  index.indexed = settings.length;
  return index.byName;
}

/** The settings of a directive in a section or overlay, in order, without those that could not be read. */
export function settingsOf<Name extends CurrentName>(
  block: Block,
  name: Name,
): readonly ValidSetting<Name>[] {
  return (indexOf(block).get(name)?.valid ?? []) as ValidSetting<Name>[];
}

/** Like `settingsOf`, but with the settings that could not be read. */
export function allSettingsOf<Name extends CurrentName>(
  block: Block,
  name: Name,
): readonly SettingNamed<Name>[] {
  return (indexOf(block).get(name)?.all ?? []) as SettingNamed<Name>[];
}

/** The last setting of a directive: the one that counts for a single value. */
export function lastSetting<Name extends CurrentName>(
  block: Block,
  name: Name,
): SettingNamed<Name> | undefined {
  return allSettingsOf(block, name).at(-1);
}

/** Whether any of these directives is there, even if it could not be read. */
export function hasSetting(block: Block, ...names: readonly CurrentName[]): boolean {
  const byName = indexOf(block);
  return names.some((name) => byName.has(name));
}

export function isOn(block: Block, name: SwitchName): boolean {
  return lastSetting(block, name)?.value === true;
}

/** The value of a setting or statement, if it is one of these directives and could be read. */
export function valueIf<Name extends CurrentName>(
  line: Pick<Statement, 'entry' | 'value'> | undefined,
  ...names: readonly Name[]
): DirectiveValue<Name> | undefined {
  const isNamed = line?.entry && names.includes(currentName(line.entry) as Name);
  return isNamed ? (line.value as DirectiveValue<Name> | undefined) : undefined;
}
