// The settings that a block takes from elsewhere unless it has its own.
import { type AnyAttributeName, type AttributeName, isAttribute } from '../catalog/names';
import type { CatalogEntry } from '../catalog/types';
import type { LimitChanges } from '../grammars/core/limits';
import { valueIf } from '../model/settings';
import type { Release } from '../release';
import type { ConfigValue } from './values';

/** The block that values stand in. An entry of a plan's cn=config tree is one, and so is a section of a text. */
export interface MeaningContext {
  readonly release: Release;
  /** The type of the database or the name of the overlay, in lower case. A proxy's target has its database's. */
  readonly ownerName: string;
  /** True for a database other than the frontend and config. */
  readonly inheritsGlobals: boolean;
  hasOverlay(name: string): boolean;
  hasDatabase(type: string): boolean;
  entryOf(attribute: AnyAttributeName): CatalogEntry | undefined;
  /** In the order in which slapd reads them. */
  globalValues(attribute: AnyAttributeName): readonly ConfigValue[];
  /** For a target of meta or chain, the values that it has without any of its own. */
  commonValues(attribute: AnyAttributeName): readonly ConfigValue[];
}

/** A database copies these from the frontend as it is created. */
const INHERITED_BY_DATABASES: readonly AttributeName[] = [
  'olcReadOnly',
  'olcRequires',
  'olcRestrict',
  'olcSecurity',
  'olcSizeLimit',
  'olcTimeLimit',
];
/** cn=config and the frontend both take these, and slapd holds one value for the two. */
export const GLOBAL_AND_FRONTEND: readonly AttributeName[] = ['olcPasswordHash', ...INHERITED_BY_DATABASES];
/** A proxy's target copies these from the settings that stand before the first target. */
export const COMMON_TO_TARGETS: readonly AttributeName[] = [
  ...(['olcDbStartTLS', 'olcDbBindTimeout', 'olcDbCancel', 'olcDbChaseReferrals', 'olcDbClientPr'] as const),
  ...(['olcDbNetworkTimeout', 'olcDbNoRefs', 'olcDbNoUndefFilter', 'olcDbNretries', 'olcDbOnErr'] as const),
  ...(['olcDbProtocolVersion', 'olcDbProxyWhoAmI', 'olcDbQuarantine', 'olcDbRebindAsUser'] as const),
  ...(['olcDbSessionTrackingRequest', 'olcDbSingleConn', 'olcDbTFSupport', 'olcDbTimeout'] as const),
  ...(['olcDbUseTemporaryConn'] as const),
];

export const DEFAULT_LIMITS: LimitChanges = {
  ...{ 'size.soft': 500, 'size.hard': 'inherit', 'size.unchecked': 'unlimited', 'size.pr': 'unlimited' },
  ...{ 'size.prtotal': 'inherit', 'time.soft': 3600, 'time.hard': 'inherit' },
};

export function isInherited({ attribute }: CatalogEntry, context: MeaningContext): boolean {
  return context.inheritsGlobals && isAttribute(attribute, ...INHERITED_BY_DATABASES);
}

/** The limits that `limits`, `sizelimit` or `timelimit` values set. */
export function limitsSetBy(items: readonly ConfigValue[]): LimitChanges {
  const changes = items.flatMap(
    ({ statement }) =>
      valueIf(statement, 'sizelimit', 'timelimit') ?? valueIf(statement, 'limits')?.changes ?? [],
  );
  return changes.reduce((all, change) => ({ ...all, ...change }), {});
}

export function globalLimitValues(context: MeaningContext): ConfigValue[] {
  return [...context.globalValues('olcSizeLimit'), ...context.globalValues('olcTimeLimit')];
}

export function globalLimits(context: MeaningContext): LimitChanges {
  return { ...DEFAULT_LIMITS, ...limitsSetBy(globalLimitValues(context)) };
}
