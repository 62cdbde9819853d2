// Loads a hand-written dataset as `ldapadd` by the rootdn would, so that it has what the overlays add.
import { finish } from '@/lib/base/steps';
import type { Config } from '@/lib/config/model/types';
import { Dataset } from '@/lib/ldap/dataset/dataset';
import { DatasetBranch } from '@/lib/ldap/dataset/dataset-branch';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { requesterOf } from './access/request';
import { Operation } from './operations/operation';
import { RESULT, resultName } from './operations/result-codes';
import { addToDatabase } from './operations/write/database-writes';
import { readModification } from './operations/write/modifications';
import { throughServer } from './overlays/stack';
import { SimulatedServer } from './simulated-server';
import { Unknown } from './truth';

const ENTRIES_PER_STEP = 500;

/** An entry that ldapadd would not get past, or of which that cannot be told. */
export class SeedRefused extends Error {}

/** It skips what only concerns a client, such as `security`, and leaves out what only slapd may write. */
function load(server: SimulatedServer, loaded: DatasetBranch, given: Entry): void {
  const database = server.databaseOf(given.normalDn);
  if (!database) throw new SeedRefused(`ldapadd would stop at ${given.dn}: no database holds it.`);
  const requester = { ...requesterOf(database.rootDn ?? ROOT_DN), operation: 'add', isPrivileged: true };
  const operation = new Operation(server, requester, undefined);
  const { result, reason } = operation.run(() => {
    const attributes = given.attributes
      .filter(({ description }) => !description.type.noUserModification)
      .map(({ description, values }) =>
        readModification(operation, { operation: 'add', attribute: description.name, values }),
      );
    throughServer('add', operation, { entry: { ...given, attributes } }, () => database, addToDatabase);
    return { result: RESULT.success, reason: '' };
  });
  if (result instanceof Unknown)
    throw new SeedRefused(`It cannot be told how ldapadd would load ${given.dn}. ${reason}`);
  const { branch } = operation.context.effects;
  if (!branch)
    throw new SeedRefused(
      `ldapadd would stop at ${given.dn} with ${result} (${resultName(result)}). ${reason}`,
    );
  loaded.merge(branch);
}

/** Throws `SeedRefused`. */
export function* seedInSteps(config: Config, seed: Dataset): Generator<number, Dataset> {
  const loaded = new DatasetBranch(new Dataset(config.schema));
  const server = new SimulatedServer(config, loaded);
  // The databases start empty, so no entry is unknown.
  for (const { suffixes } of server.databases) for (const top of suffixes) loaded.remove(top);
  for (const [at, entry] of seed.entries.entries()) {
    if (at % ENTRIES_PER_STEP === 0) yield at / seed.size;
    load(server, loaded, entry);
  }
  return new Dataset(config.schema, loaded.entries, seed.isPartial);
}

export function seeded(config: Config, seed: Dataset): Dataset {
  return finish(seedInSteps(config, seed));
}
