import type { CurrentName } from '@/lib/config/catalog/names';
import { type ValidSetting, settingsOf } from '@/lib/config/model/settings';
import type { Config, Setting } from '@/lib/config/model/types';

/** Every list of settings: the global one, each database's and each overlay's. */
export function settingLists({ global, databases }: Config): (readonly Setting[])[] {
  return [global, ...databases].flatMap((section) =>
    [section, ...section.overlays].map(({ settings }) => settings),
  );
}

/** Splits a proxy's settings into those before its first target, and those of each target. */
export function byTarget(settings: readonly Setting[]): Setting[][] {
  const groups: Setting[][] = [[]];
  for (const setting of settings) {
    if (setting.entry.opensTarget) groups.push([]);
    groups.at(-1)?.push(setting);
  }
  return groups;
}

/** The readable settings of one directive, in all sections. */
export function settingsNamed<Name extends CurrentName>(config: Config, name: Name): ValidSetting<Name>[] {
  return settingLists(config).flatMap((settings) => settingsOf({ settings }, name));
}
