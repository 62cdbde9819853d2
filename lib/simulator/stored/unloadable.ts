// The entries of a dataset that a server would not take.
import { valueAt } from '@/lib/base/memo';
import type { Config } from '@/lib/config/model/types';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { type NormalDn, ROOT_DN, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { checkEntrySchema } from '@/lib/ldap/entry-schema';
import { asWritten } from '@/lib/ldap/ldif/as-written';
import { isStandIn } from '@/lib/ldap/secret-values';
import { unseenDefinitions } from '../missing-definitions';
import type { OperationResult } from '../operations/operation';
import { RESULT } from '../operations/result-codes';
import { RootWriter } from '../root-writer';
import { SimulatedServer } from '../simulated-server';
import { Unknown } from '../truth';

const ENTRIES_PER_STEP = 1000;

export interface LoadFaults {
  /** The entries that fail by themselves, or of which that cannot be told, in the dataset's order. */
  readonly outcomes: ReadonlyMap<NormalDn, OperationResult>;
  /** Those that fail, and all below them. */
  readonly lost: ReadonlySet<NormalDn>;
}

/** The export of a subtree lacks what is above it, and a cut-off one may lack anything. Neither is a fault. */
function isOrphan(server: SimulatedServer, { normalDn: dn }: Entry): boolean {
  const database = server.databaseOf(dn);
  const { dataset } = server;
  if (!database || dataset.isPartial || database.suffixes.includes(dn) || dataset.get(parentDn(dn)))
    return false;
  return !!server.nearestAbove(dn, database);
}

/** Adds the entries to empty databases, parents first. Each is judged by itself, even if its parent failed. */
export function* loadFaultsInSteps(config: Config, dataset: Dataset): Generator<number, LoadFaults> {
  const exported = new SimulatedServer(config, dataset);
  const writer = new RootWriter(config);
  const standIn = (dn: NormalDn): void => {
    if (dn !== ROOT_DN && !writer.data.get(dn)) writer.data.put({ dn, normalDn: dn, attributes: [] });
  };
  const outcomes = new Map<NormalDn, OperationResult>();
  const lost = new Set<NormalDn>();
  for (const [at, entry] of dataset.entries.entries()) {
    if (at % ENTRIES_PER_STEP === 0) yield at / dataset.size;
    const dn = entry.normalDn;
    const parent = parentDn(dn);
    if (!dataset.get(parent) && !isOrphan(exported, entry)) standIn(parent);
    const outcome = writer.restore(entry);
    if (lost.size > 0 && lost.has(parent)) lost.add(dn);
    if (outcome.result === RESULT.success) continue;
    standIn(dn);
    // A viewer's copy has stand-ins for secrets, which need not fit their syntax.
    if (isStandIn(outcome.ended?.culprit?.value ?? '')) continue;
    outcomes.set(dn, outcome);
    if (!(outcome.result instanceof Unknown)) lost.add(dn);
  }
  return { outcomes, lost };
}

const faultsByConfig = new WeakMap<Config, WeakMap<Entry, string>>();

function faultOf(server: SimulatedServer, entry: Entry): string {
  for (
    let at: Entry | undefined = entry;
    at && at.normalDn !== ROOT_DN;
    at = server.dataset.get(parentDn(at.normalDn))
  )
    if (isOrphan(server, at)) return `There is no entry ${parentDn(at.normalDn)} above it.`;
  if (unseenDefinitions(server.config)) return '';
  const violation = checkEntrySchema(
    { ...entry, attributes: entry.attributes.map(asWritten) },
    server.schema,
  );
  return violation && !isStandIn(violation.culprit?.value ?? '') ? violation.message : '';
}

/** For an answer that rests on an entry. Overlays have no say here, since slapadd passes them by. */
export function assumptionAboutEntry(server: SimulatedServer, dn: NormalDn): string | undefined {
  const entry = server.dataset.get(dn);
  if (!entry) return undefined;
  const known = valueAt(faultsByConfig, server.config, () => new WeakMap<Entry, string>());
  const fault = valueAt(known, entry, () => faultOf(server, entry));
  return fault === ''
    ? undefined
    : `slapd would not load ${entry.dn}, and this answer takes it as it is. ${fault}`;
}
