// The attributes and classes of cn=config that were renamed. The catalog is written with the newest names.
import { type Release, isAtLeast } from '../release';

/** Each still takes its former name, but shows the new one. */
const RENAMED: readonly (readonly [name: string, since: Release, former: string])[] = [
  ['olcMultiProvider', '2.5', 'olcMirrorMode'],
  ['olcDynListConfig', '2.5', 'olcDynamicList'],
  ['olcDynListAttrSet', '2.5', 'olcDlAttrSet'],
  ['olcDynGroupConfig', '2.5', 'olcDGConfig'],
  ['olcDynGroupAttrPair', '2.5', 'olcDGAttrPair'],
  ['olcMemberOfConfig', '2.5', 'olcMemberOf'],
  ['olcAutoGroupConfig', '2.5', 'olcAutomaticGroups'],
  ['olcAutoGroupAttrSet', '2.5', 'olcAGattrSet'],
  ['olcAutoGroupMemberOfAd', '2.5', 'olcAGmemberOfAd'],
];

const BY_NAME = new Map(
  RENAMED.flatMap((row) => [[row[0].toLowerCase(), row] as const, [row[2].toLowerCase(), row] as const]),
);

/** The name by which a release shows an attribute or class of cn=config, given any name of it. */
export function nameInRelease(anyName: string, release: Release): string {
  const row = BY_NAME.get(anyName.toLowerCase());
  if (!row) return anyName;
  const [name, since, former] = row;
  return isAtLeast(release, since) ? name : former;
}
