// Loads a hand-written dataset as `ldapadd` by the rootdn would, so that it has what the overlays add.
import { finish } from '@/lib/base/steps';
import type { Config } from '@/lib/config/model/types';
import { Dataset } from '@/lib/ldap/dataset/dataset';
import type { Entry } from '@/lib/ldap/entry';
import { RESULT, resultName } from './operations/result-codes';
import { RootWriter } from './root-writer';
import { Unknown } from './truth';

const ENTRIES_PER_STEP = 500;

/** An entry that ldapadd would not get past, or of which that cannot be told. */
export class SeedRefused extends Error {}

function load(writer: RootWriter, given: Entry): void {
  if (!writer.server.databaseOf(given.normalDn))
    throw new SeedRefused(`ldapadd would stop at ${given.dn}: no database holds it.`);
  const { result, reason } = writer.restore(given);
  if (result instanceof Unknown)
    throw new SeedRefused(`It cannot be told how ldapadd would load ${given.dn}. ${reason}`);
  if (result !== RESULT.success)
    throw new SeedRefused(
      `ldapadd would stop at ${given.dn} with ${result} (${resultName(result)}). ${reason}`,
    );
}

/** Throws `SeedRefused`. */
export function* seedInSteps(config: Config, seed: Dataset): Generator<number, Dataset> {
  const writer = new RootWriter(config, undefined, { recordsStamps: true });
  for (const [at, entry] of seed.entries.entries()) {
    if (at % ENTRIES_PER_STEP === 0) yield at / seed.size;
    load(writer, entry);
  }
  return new Dataset(config.schema, writer.data.entries, seed.isPartial);
}

export function seeded(config: Config, seed: Dataset): Dataset {
  return finish(seedInSteps(config, seed));
}
