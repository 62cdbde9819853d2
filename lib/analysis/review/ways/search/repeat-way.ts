import { decideAccess } from '@/lib/simulator/access/evaluate';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { Unknown } from '@/lib/simulator/truth';
import type { FoundWay } from './search';
import { canLogIn, onDataset, requesterFor, runChange } from './steps';

/** Makes a way's steps on a server with another configuration. False if they surely fail, or give nothing. */
export function mayWorkOn(server: SimulatedServer, { steps, gain }: FoundWay): boolean {
  return onDataset(server, server.dataset, () => {
    for (const step of steps) {
      const made = canLogIn(server, step.actor, step.connection) !== false && runChange(server, step);
      if (typeof made !== 'object' || made instanceof Unknown) return made instanceof Unknown;
      server.dataset = made.dataset;
    }
    const { actor, connection, probe, level } = gain;
    const entry = server.dataset.get(probe.entry.normalDn) ?? probe.entry;
    const attribute = server.schema.describeLoosely(probe.attribute.name) ?? probe.attribute;
    const request = { requester: requesterFor(actor, connection), entry, attribute, value: undefined };
    return (
      canLogIn(server, actor, connection) !== false &&
      decideAccess(server.accessDatabaseOf(entry.normalDn), request).allows(level) !== false
    );
  });
}
