// Makes a way's steps again, on a server with another configuration or other entries.
import type { Level } from '@/lib/config/grammars/access/privileges';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { parseChange } from '@/lib/ldap/ldif/change';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { tryNormalizeDn } from '@/lib/simulator/identity/map';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { Unknown } from '@/lib/simulator/truth';
import type { Acting, Gain, WayStep } from '../types';
import { type Actor, type Step, canLogIn, onDataset, requesterFor, runChange } from './steps';

interface Repeatable {
  readonly steps: readonly Omit<Step, 'checks'>[];
  readonly gain: {
    readonly actor: Actor;
    readonly connection: SimulatedConnection;
    readonly probe: { readonly entry: TargetEntry; readonly attribute: { readonly name: string } };
    readonly level: Level;
  };
}

/** As much of a way as an exported review must hold. */
export interface ExportedWay {
  readonly from: string;
  readonly steps: readonly (Acting & Pick<WayStep, 'ldif'>)[];
  readonly gains: Omit<Gain, 'line'>;
}

/** False if the steps surely fail, or give nothing. With `mayLackEntries`, a missing entry proves nothing. */
export function mayWorkOn(
  server: SimulatedServer,
  { steps, gain }: Repeatable,
  mayLackEntries = false,
): boolean {
  const isHidden = (dn: NormalDn | undefined): boolean =>
    mayLackEntries && !!dn && !server.dataset.get(dn) && !server.isRootDn(dn);
  const isOfHidden = ({ dn, actingAs }: Actor): boolean => isHidden(dn) || isHidden(actingAs);
  return onDataset(server, server.dataset, () => {
    for (const step of steps) {
      if (isOfHidden(step.actor)) return true;
      if (canLogIn(server, step.actor, step.connection) === false) return false;
      const made = runChange(server, step);
      if (!('dataset' in made))
        return made instanceof Unknown || (mayLackEntries && made.result === RESULT.noSuchObject);
      server.dataset = made.dataset;
    }
    const { actor, connection, probe, level } = gain;
    if (isOfHidden(actor) || isHidden(probe.entry.normalDn)) return true;
    const entry = server.dataset.get(probe.entry.normalDn) ?? probe.entry;
    const attribute = server.schema.describeLoosely(probe.attribute.name);
    if (!attribute) return false;
    const request = { requester: requesterFor(actor, connection), entry, attribute, value: undefined };
    return (
      canLogIn(server, actor, connection) !== false &&
      decideAccess(server.accessDatabaseOf(entry.normalDn), request).allows(level) !== false
    );
  });
}

/** The same for a way of an earlier review. */
export function mayStillWork(
  { server, resolver }: Simulator,
  { from, steps, gains }: ExportedWay,
  mayLackEntries: boolean,
): boolean {
  const normal = (dn: string): NormalDn => tryNormalizeDn(server, dn) ?? ROOT_DN;
  const actingOf = ({
    as,
    actingAs,
    saslName,
    connection = {},
  }: Acting): Pick<Step, 'actor' | 'connection'> => ({
    actor: {
      dn: normal(as),
      actingAs: actingAs === undefined ? undefined : normal(actingAs),
      login: saslName ? 'sasl' : as === from ? 'given' : 'kept',
      secret: saslName,
    },
    connection,
  });
  const repeated = steps.flatMap((step) => {
    const change = parseChange(step.ldif);
    return change.ok ? { ...actingOf(step), change: change.value } : [];
  });
  const probe = { entry: resolver.entry(normal(gains.entry)), attribute: { name: gains.attribute } };
  return mayWorkOn(
    server,
    { steps: repeated, gain: { ...actingOf(gains), probe, level: gains.level } },
    mayLackEntries,
  );
}
