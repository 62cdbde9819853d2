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
export function settingsNamed(config: Config, name: string): Setting[] {
  return settingLists(config).flatMap((settings) =>
    settings.filter(({ entry, value }) => entry.name === name && value !== undefined),
  );
}
