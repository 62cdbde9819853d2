// A hand-written dataset, loaded as ldapadd would load it.
import { computeImpact } from '@/lib/analysis/impact/impact';
import type { Impact } from '@/lib/analysis/impact/types';
import { notReplayed } from '@/lib/analysis/replay/replay';
import { isOn } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { findAttribute, hasObjectClass } from '@/lib/ldap/entry';
import { OverlayInstance } from '@/lib/simulator/overlays/hooks';
import { memberOfSettings } from '@/lib/simulator/overlays/memberof';
import { hasKnownScheme } from '@/lib/simulator/passwords/schemes';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { SeedRefused, seedInSteps } from '@/lib/simulator/seed';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Traffic } from '@/lib/traffic/digest-schema';

type Seeded = Dataset | SeedRefused;

/** Enough for both sides of an impact. */
const SEEDS_KEPT = 2;

/** A configuration with errors decides nothing, so there the entries stay as they are. */
export function* seedOrRefusal(config: Config, stored: Dataset): Generator<number, Seeded> {
  try {
    return whySlapdRefuses(config) ? stored : yield* seedInSteps(config, stored);
  } catch (error) {
    if (error instanceof SeedRefused) return error;
    throw error;
  }
}

/** The rootdn loads a seed, so access rules and limits have no say in it. */
function seedKey(config: Config): string {
  const lines = config.statements
    .filter(({ entry }) => entry?.name !== 'access' && entry?.name !== 'limits')
    .map(({ directive }) => config.textOf(directive.span));
  return JSON.stringify([config.release, whySlapdRefuses(config), lines]);
}

/** Remembers the latest seeds, so that editing a rule does not load the entries again. */
export class SeedCache {
  private latest: { stored: Dataset; key: string; seeded: Seeded }[] = [];

  *of(config: Config, stored: Dataset): Generator<number, Seeded> {
    const key = seedKey(config);
    const known = this.latest.find((each) => each.stored === stored && each.key === key) ?? {
      stored,
      key,
      seeded: yield* seedOrRefusal(config, stored),
    };
    this.latest = [known, ...this.latest.filter((each) => each !== known)].slice(0, SEEDS_KEPT);
    return known.seeded;
  }
}

export const NO_SEED_BEFORE = 'the dataset does not load as a seed before the change';

/** A change may be what lets the seed load at all. It then has no earlier answers to compare with. */
export function* impactBetween(
  before: Simulator | SeedRefused,
  after: Simulator,
  traffic?: Traffic,
): Generator<number, Impact> {
  if (!(before instanceof SeedRefused)) return yield* computeImpact({ before, after }, { traffic });
  const summary = `The impact cannot be told, because ${NO_SEED_BEFORE}.`;
  return {
    summary,
    refused: { side: 'before', reason: before.message },
    directives: [],
    findings: [],
    notes: [],
    ...(traffic && { replay: notReplayed(NO_SEED_BEFORE) }),
  };
}

function additionOf(instance: OverlayInstance): string | false | undefined {
  const { overlay, database } = instance;
  const { config, schema, dataset } = database.server;
  const entries = (): Dataset['entries'] =>
    dataset.entries.filter(({ normalDn }) => database.holds(normalDn));
  if (overlay.name === 'ppolicy' && isOn(overlay, 'ppolicy_hash_cleartext')) {
    const passwords = entries().flatMap(
      (entry) => findAttribute(entry, schema.builtIn('userPassword'))?.values ?? [],
    );
    return passwords.some((value) => !hasKnownScheme(config, value)) && 'password hashes';
  }
  const settings = overlay.name === 'memberof' ? memberOfSettings(instance) : undefined;
  if (!settings) return false;
  const { groupClass, member, memberOf } = settings;
  return (
    !entries().some((entry) => findAttribute(entry, memberOf)) &&
    entries().some((entry) => hasObjectClass(entry, groupClass, schema) && findAttribute(entry, member)) &&
    memberOf.name
  );
}

/** What the overlays would add to a dataset that looks hand-written. slapcat gives every entry an entryUUID. */
export function seedAdditions({ server }: Simulator): string[] {
  if (!server.dataset.omits(server.schema.builtIn('entryUUID').type)) return [];
  const additions = server.databases.flatMap((database) =>
    database.section.overlays.flatMap((overlay) => additionOf(new OverlayInstance(overlay, database)) || []),
  );
  return [...new Set(additions)];
}
