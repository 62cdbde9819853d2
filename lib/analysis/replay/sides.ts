// The two configurations of a replay, and which requests the change between them can touch.
import { memoize } from '@/lib/base/memo';
import type { DirectiveName } from '@/lib/config/catalog/names';
import { allSettingsOf, lastSetting } from '@/lib/config/model/settings';
import { ROOT_DN, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { subordinatesOf } from '@/lib/simulator/operations/search/scan';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { excerpt } from '@/lib/simulator/trace';
import type { RequestKind } from '@/lib/traffic/digest-schema';
import { type BeforeAndAfter, SIDES, onBothSides } from '../impact/comparison';
import { type ConnectionCases, connectionCases } from '../impact/connections';
import { directiveChanges } from '../impact/directives';
import type { DirectiveChange } from '../impact/types';
import { noticeable } from '../impact/unjudged';

const names = (...list: DirectiveName[]): ReadonlySet<string> => new Set(list);

const OF_SEARCHES = names('limits', 'sizelimit', 'timelimit', 'index', 'defaultsearchbase', 'maxFilterDepth');
/** The simulator decides these without a request's values. */
const WITHOUT_VALUES = names(
  ...(['access', 'security', 'require', 'restrict', 'readonly', 'allow', 'disallow', 'localSSF'] as const),
  ...(['rootdn', 'rootpw', 'authz-policy', 'authz-regexp', 'sasl-authz-policy', 'sasl-regexp'] as const),
  'moduleload',
);
/** These concern the connection, not what is asked over it. */
const OF_CONNECTIONS = /^(?:TLS|sockbuf|conn_max|idletimeout|writetimeout|sasl-(?:host|secprops|cbinding))/i;

const WRITES: readonly RequestKind[] = ['add', 'modify', 'rename', 'delete', 'password'];
/** The requests whose result an overlay can change. Any other overlay may change that of all. */
const KINDS_BY_OVERLAY = new Map<string, readonly RequestKind[]>([
  ...['constraint', 'unique', 'memberof'].map((name) => [name, WRITES] as const),
  ...['dynlist', 'dyngroup', 'nestgroup'].map((name) => [name, ['search', 'compare']] as const),
  ...['syncprov', 'sssvlv', 'deref'].map((name) => [name, ['search']] as const),
  ...['refint', 'auditlog', 'accesslog', 'lastbind'].map((name) => [name, []] as const),
  ['ppolicy', ['bind', ...WRITES]],
]);

function overlayOf({ name, section, before, after }: DirectiveChange): string | undefined {
  const text = name === 'overlay' ? (after ?? before)?.text : section;
  return /overlay:? (?:\{\d+\})?"?([\w-]+)"?$/i.exec(text ?? '')?.[1]?.toLowerCase();
}

function dependsOnValues(change: DirectiveChange, kind: RequestKind, hasSucceeded: boolean): boolean {
  const { name, section } = change;
  if (WITHOUT_VALUES.has(name) || OF_SEARCHES.has(name) || OF_CONNECTIONS.test(name)) return false;
  if (section === 'schema') return change.kind !== 'added' || !hasSucceeded;
  const overlay = overlayOf(change);
  const kinds = overlay === undefined ? undefined : KINDS_BY_OVERLAY.get(overlay);
  // Without an overlay that can only refuse, what succeeded still does.
  if (kinds === WRITES && change.kind === 'removed' && hasSucceeded) return false;
  return kinds?.includes(kind) ?? true;
}

function decidingLines(database: SimulatedDatabase): string {
  const { config } = database.server;
  const settings = [database, ...subordinatesOf(database)].flatMap(({ section }) =>
    [section, config.global].flatMap((block) =>
      (['access', 'limits', 'sizelimit', 'timelimit', 'index'] as const).flatMap((name) =>
        allSettingsOf(block, name).map(({ directive }) => excerpt(config, directive.span)),
      ),
    ),
  );
  return settings.join('\n');
}

export class Sides {
  /** The changes that a client might notice. */
  readonly changes: readonly DirectiveChange[];
  readonly isSame: boolean;
  readonly connections: ConnectionCases;
  private readonly isOnlyRulesAndLimits: boolean;
  private readonly linesOf = memoize(decidingLines);

  constructor(readonly simulators: BeforeAndAfter<Simulator>) {
    const configs = onBothSides((side) => simulators[side].server.config);
    const directives = directiveChanges(configs);
    const isSameRelease = configs.before.release === configs.after.release;
    const noticed = new Set(SIDES.flatMap((side) => noticeable(directives, configs[side])));
    this.changes = directives.filter((change) => noticed.has(change));
    this.isSame = isSameRelease && this.changes.length === 0;
    this.isOnlyRulesAndLimits =
      isSameRelease && this.changes.every(({ name }) => name === 'access' || OF_SEARCHES.has(name));
    this.connections = connectionCases(
      SIDES.map((side) => simulators[side].server),
      true,
    );
  }

  has(name: DirectiveName): boolean {
    return this.changes.some((change) => change.name === name);
  }

  /** Whether the change surely leaves such a request alone, whoever makes it and whatever it holds. */
  leavesAlone(kind: RequestKind, dn: string): boolean {
    if (this.isSame) return true;
    if (!this.isOnlyRulesAndLimits) return false;
    if (kind === 'extended' || (kind !== 'search' && !this.has('access'))) return true;
    if (this.has('defaultsearchbase') || this.has('maxFilterDepth')) return false;
    const lines = onBothSides((side) => {
      const { server } = this.simulators[side];
      const normal = normalizeDn(dn, server.schema, { allowUnknown: true });
      const given = normal.ok ? normal.value : ROOT_DN;
      const base = given || (lastSetting(server.config.global, 'defaultsearchbase')?.value ?? ROOT_DN);
      return this.linesOf(server.superiorOf(base) ?? server.frontend);
    });
    return lines.before === lines.after;
  }

  /** A change that cannot be judged without the request's values. */
  changeNeedingValues(kind: RequestKind, hasSucceeded: boolean): DirectiveChange | undefined {
    return this.changes.find((change) => dependsOnValues(change, kind, hasSucceeded));
  }

  /** The changes whose effect no logged request shows in full. */
  get unreplayed(): DirectiveChange[] {
    return this.changes.filter(
      (change) =>
        OF_CONNECTIONS.test(change.name) ||
        change.name === 'timelimit' ||
        ['syncprov', 'sssvlv', 'deref'].includes(overlayOf(change) ?? ''),
    );
  }
}
