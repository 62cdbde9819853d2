// A database copies some global settings as it starts, and does not follow when they change.
import { INHERITED, globalItems, globalLimits, limitsSetBy } from '../meaning/inheritance';
import { securityOf, wordsOf } from '../meaning/items';
import { meansTheSame } from '../meaning/meaning';
import type { ConfigNode, Item } from '../model/tree';

/** The attributes of a database to write again, so that it starts from the new global settings. */
export function staleCopies(live: ConfigNode, wanted: ConfigNode): string[] {
  const [before, after] = [globalLimits(live), globalLimits(wanted)];
  const changed = (Object.keys(after) as (keyof typeof after)[]).filter((key) => before[key] !== after[key]);
  const [hid, hides] = [live, wanted].map((node) =>
    globalItems(node, 'olcSizeLimit')
      .flatMap(wordsOf)
      .some((word) => /noestimate$/i.test(word)),
  );
  const leans = (name: string, family = ''): boolean =>
    wanted
      .items(name)
      .some(
        (item) =>
          (hid !== hides && family !== 'time') ||
          changed.some((key) => key.startsWith(family) && !(key in limitsSetBy([item]))),
      );
  const isLost = (name: string): boolean => {
    const [old, now] = [globalItems(live, name), globalItems(wanted, name)];
    return !meansTheSame(name, [...old, ...now], now, wanted.root);
  };
  return [
    ...(leans('olcLimits') ? ['olcLimits'] : []),
    ...(leans('olcSizeLimit', 'size') ? ['olcSizeLimit'] : []),
    ...(leans('olcTimeLimit', 'time') ? ['olcTimeLimit'] : []),
    ...INHERITED.filter((name) => name.startsWith('olcRe') && isLost(name)),
  ];
}

/** The values that clear what a database still has of an earlier global `security`. */
export function liftedSecurity(live: ConfigNode, present: ConfigNode, wanted: ConfigNode): Item[] {
  const after = securityOf(globalItems(wanted, 'olcSecurity'));
  const own = securityOf([...present.items('olcSecurity'), ...wanted.items('olcSecurity')]);
  return [...securityOf(globalItems(live, 'olcSecurity'))]
    .filter(([factor, strength]) => after.get(factor) !== strength && !own.has(factor))
    .map(([factor]) => ({ value: `${factor}=0` }));
}
