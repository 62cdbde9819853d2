// What an entry has from another, where it does not say otherwise.
import type { LimitChanges, LimitsRule } from '@/lib/config/grammars/core/limits';
import type { ConfigNode, Item } from '../model/tree';

/** cn=config and the frontend both take these, and slapd holds one value for the two. */
export const SHARED = [
  'olcPasswordHash',
  'olcReadOnly',
  'olcRequires',
  'olcRestrict',
  'olcSecurity',
  'olcSizeLimit',
  'olcTimeLimit',
];
/** A database copies these from the frontend as it is made. */
export const INHERITED = SHARED.slice(1);
/** A proxy's target copies these from the settings that stand before the first one. */
const COMMON_TO_TARGETS =
  /^olcDb(StartTLS|BindTimeout|Cancel|ChaseReferrals|ClientPr|NetworkTimeout|NoRefs|NoUndefFilter|Nretries|OnErr|ProtocolVersion|ProxyWhoAmI|Quarantine|RebindAsUser|SessionTrackingRequest|SingleConn|TFSupport|Timeout|UseTemporaryConn)$/i;

export const DEFAULT_LIMITS: LimitChanges = {
  ...{ 'size.soft': 500, 'size.hard': 'inherit', 'size.unchecked': 'unlimited', 'size.pr': 'unlimited' },
  ...{ 'size.prtotal': 'inherit', 'time.soft': 3600, 'time.hard': 'inherit' },
};

/** The global values of an attribute, in the order in which slapd reads them. */
export function globalItems(node: ConfigNode, attribute: string): Item[] {
  return [...node.root.items(attribute), ...(node.database('frontend')?.items(attribute) ?? [])];
}

export function isInheriting({ kind, name }: ConfigNode, attribute = ''): boolean {
  return kind === 'database' && !/^(frontend|config)$/i.test(name) && INHERITED.includes(attribute);
}

/** The entry that holds what chain does for a server that has no entry of its own. */
export function isChainDefaults(node: ConfigNode): boolean {
  return node.kind === 'other' && !!node.parent?.is('chain') && !node.get('olcDbURI');
}

/** For a target of meta or chain, the entry with the settings that all targets have in common. */
export function commonHolder(node: ConfigNode): ConfigNode | undefined {
  if (node.kind !== 'other') return undefined;
  if (node.type.endsWith('metasub')) return node.parent;
  return node.parent?.is('chain') && !isChainDefaults(node)
    ? node.siblings().find(isChainDefaults)
    : undefined;
}

/** The values that a target has without any of its own. */
export function commonItems(node: ConfigNode, attribute: string): readonly Item[] {
  return (COMMON_TO_TARGETS.test(attribute) && commonHolder(node)?.items(attribute)) || [];
}

/** The limits that a `limits`, `sizelimit` or `timelimit` value sets. */
export function limitsSetBy(items: readonly Item[]): LimitChanges {
  const changes = items.flatMap(({ statement }) => {
    const value = statement?.value as LimitsRule | LimitChanges[] | undefined;
    return Array.isArray(value) ? value : (value?.changes ?? []);
  });
  return changes.reduce((all, change) => ({ ...all, ...change }), {});
}

export function globalLimits(node: ConfigNode): LimitChanges {
  const items = [...globalItems(node, 'olcSizeLimit'), ...globalItems(node, 'olcTimeLimit')];
  return { ...DEFAULT_LIMITS, ...limitsSetBy(items) };
}
