// The entries and attributes on which a gain can show, and how grave it is.
import { memoize } from '@/lib/base/memo';
import type { Level } from '@/lib/config/grammars/access/privileges';
import { CONFIG_SUFFIX } from '@/lib/config/model/select';
import { objectClassesOf } from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { isSecretType } from '@/lib/ldap/secret-values';
import { isExemptFromWriteChecks } from '@/lib/simulator/access/evaluate';
import type { TargetEntry } from '@/lib/simulator/access/request';
import { whyPasswordIsUnknown } from '@/lib/simulator/operations/stored-passwords';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { SENSITIVE_SETS, sensitiveSetOf } from '../../sensitive';
import type { Region } from '../trusts/coverage';
import { firstPerKind } from '../trusts/numbering';
import { Sampler } from '../trusts/sampler';
import type { TrustIndex } from '../trusts/trust-index';
import type { Permission } from '../trusts/trusts';

export interface Probe {
  readonly entry: TargetEntry;
  readonly attribute: AttributeDescription;
  /** The entry lacks the attribute, so there is nothing to read. */
  readonly isAbsent: boolean;
  /** Lower is graver. */
  readonly rank: number;
}

const [CONFIG_RANK, SECRET_RANK] = [0, 1];
const ORDINARY_RANK = SECRET_RANK + SENSITIVE_SETS.length + 1;

/** Lower is graver. The hundreds are the risk: 0 for high, 1 for medium, 2 for low. */
export function gravityOf({ rank, isAbsent }: Probe, level: Level): number {
  const isWrite = level === 'write' || level === 'add' || level === 'delete';
  const within = 3 * rank + (isAbsent ? 40 : 0);
  if (isWrite) return (rank < ORDINARY_RANK ? 0 : 100) + within + (level === 'write' ? 0 : 1);
  if (level === 'manage') return 150 + within;
  if (level !== 'read') return 250 + within;
  return (rank <= SECRET_RANK ? 2 : rank < ORDINARY_RANK ? 140 : 200) + within;
}

/** Nothing in a directory's data is graver than writing a password. */
export const GRAVEST = 3 * SECRET_RANK;

function gravestFirst(probes: readonly Probe[]): Probe[] {
  return probes.toSorted((a, b) => a.rank - b.rank);
}

/** Equal for attributes that the rules treat alike. Nobody writes what only slapd may change, so that is apart. */
function classOf({ database }: Region, { attribute, isAbsent }: Probe): string {
  return `${database.rules.kindOf(attribute)} ${isAbsent} ${isExemptFromWriteChecks(attribute)}`;
}

export class Probes {
  private readonly rankOf = memoize(({ type }: AttributeDescription): number => {
    const set = sensitiveSetOf(type);
    if (set) return SECRET_RANK + SENSITIVE_SETS.indexOf(set);
    if (this.alsoSensitive.has(type.name)) return ORDINARY_RANK - 1;
    if (type.name === 'entry') return ORDINARY_RANK + 1;
    return ORDINARY_RANK + (type.operational || type.name === 'objectClass' ? 2 : 0);
  });

  private readonly namedIn = memoize(({ rules }: Region): AttributeDescription[] => [
    ...new Set(
      rules.flatMap(({ source }) =>
        (source.target.attributes?.selectors ?? []).flatMap((each) =>
          each.kind === 'attribute' ? each.attribute : [],
        ),
      ),
    ),
  ]);

  /** The gravest attribute of each class that the rules treat alike. */
  readonly on = memoize((position: number): readonly Probe[] => {
    const { population, coverage, server, identities } = this.index;
    const [entry, region] = [population.entryAt(position), coverage.regionAt[position]];
    if (!region) return [];
    const { schema } = server;
    const isAccount = identities.kindOf(position + 1) !== 'other';
    const isHidden = identities.canBind(position + 1) && !!whyPasswordIsUnknown(server, entry);
    const held = [
      ...entry.attributes.map(({ description }) => description),
      ...['entry', 'children', ...(isHidden ? ['userPassword'] : [])].map((name) => schema.builtIn(name)),
    ];
    const allowed = new Set(objectClassesOf(entry, schema).flatMap(({ must, may }) => [...must, ...may]));
    const absent = this.namedIn(region).filter(
      // The password of a unit or a group makes one nobody.
      (each) =>
        !held.includes(each) &&
        (isAccount || !isSecretType(each.type)) &&
        (allowed.has(each.type) || each.type.operational),
    );
    const probes = [...held, ...absent].map((attribute) => ({
      entry,
      attribute,
      isAbsent: absent.includes(attribute),
      rank: this.rankOf(attribute),
    }));
    return firstPerKind(gravestFirst(probes), (probe) => classOf(region, probe));
  });

  private readonly inRegion = memoize((region: Region): readonly Probe[] => {
    const { population, server } = this.index;
    const [byNames, byClass] = [new Sampler(this.index), new Sampler(this.index)];
    const positions = region.entries.filter((position) => {
      const names = population.entryAt(position).attributes.map(({ description }) => description.name);
      return byNames.takes(position, names.join());
    });
    return gravestFirst(positions.flatMap((position) => this.on(position))).filter((probe) =>
      byClass.takes(server.dataset.positionOf(probe.entry.normalDn), classOf(region, probe)),
    );
  });

  /** cn=config, cn=Monitor and other databases without data are asked about at their top entry. */
  private readonly atTop = memoize((database: SimulatedDatabase): readonly Probe[] => {
    const { simulator, server } = this.index;
    return database.suffixes
      .filter((suffix) => server.dataset.count(suffix, 'sub') === 0 && server.databaseOf(suffix) === database)
      .map((suffix) => ({
        entry: simulator.resolver.entry(suffix),
        attribute: server.schema.builtIn('entry'),
        isAbsent: false,
        rank: suffix === CONFIG_SUFFIX ? CONFIG_RANK : ORDINARY_RANK,
      }));
  });

  /** All that a permission is about. */
  readonly under = memoize((permission: Permission): readonly Probe[] => {
    const { rule, database } = permission;
    const outside = this.atTop(database).filter(({ entry }) => rule?.coversEntry(entry) !== false);
    return [...outside, ...this.index.coverage.regionsOf(permission).flatMap(this.inRegion)].filter(
      ({ attribute }) => rule?.coversAttribute(attribute) !== false,
    );
  });

  constructor(
    private readonly index: TrustIndex,
    private readonly alsoSensitive: ReadonlySet<string>,
  ) {}
}
