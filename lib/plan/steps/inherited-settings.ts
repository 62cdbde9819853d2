// A database copies some global settings as it starts, and keeps those copies when the settings change.
import type { AttributeName } from '@/lib/config/catalog/names';
import { globalLimits, limitsSetBy } from '@/lib/config/meaning/inheritance';
import { meansTheSame } from '@/lib/config/meaning/meaning';
import { securityOf, valueWords, type ConfigValue } from '@/lib/config/meaning/values';
import type { ConfigNode } from '../model/tree';

/** The attributes of a database to write again, so that it starts from the new global settings. */
export function staleInheritedAttributes(live: ConfigNode, wanted: ConfigNode): AttributeName[] {
  const [before, after] = [globalLimits(live), globalLimits(wanted)];
  const changed = (Object.keys(after) as (keyof typeof after)[]).filter((key) => before[key] !== after[key]);
  const [hadNoEstimate, hasNoEstimate] = [live, wanted].map((node) =>
    node
      .globalValues('olcSizeLimit')
      .flatMap(valueWords)
      .some((word) => /noestimate$/i.test(word)),
  );
  const usesChangedLimit = (name: AttributeName, family = ''): boolean =>
    wanted
      .items(name)
      .some(
        (item) =>
          (hadNoEstimate !== hasNoEstimate && family !== 'time') ||
          changed.some((key) => key.startsWith(family) && !(key in limitsSetBy([item]))),
      );
  const isLost = (name: AttributeName): boolean => {
    const [old, now] = [live.globalValues(name), wanted.globalValues(name)];
    return !meansTheSame(name, [...old, ...now], now, wanted.root);
  };
  const stale: (AttributeName | false)[] = [
    usesChangedLimit('olcLimits') && 'olcLimits',
    usesChangedLimit('olcSizeLimit', 'size') && 'olcSizeLimit',
    usesChangedLimit('olcTimeLimit', 'time') && 'olcTimeLimit',
    ...(['olcReadOnly', 'olcRequires', 'olcRestrict'] as const).filter(isLost),
  ];
  return stale.filter((name) => name !== false);
}

/** The values that clear what a database still has of an earlier global `security`. */
export function securityResets(live: ConfigNode, present: ConfigNode, wanted: ConfigNode): ConfigValue[] {
  const after = securityOf(wanted.globalValues('olcSecurity'));
  const own = securityOf([...present.items('olcSecurity'), ...wanted.items('olcSecurity')]);
  return [...securityOf(live.globalValues('olcSecurity'))]
    .filter(([factor, strength]) => after.get(factor) !== strength && !own.has(factor))
    .map(([factor]) => ({ value: `${factor}=0` }));
}
