import { finish } from '@/lib/base/steps';
import { sandboxFiles, type SandboxFiles } from '@/lib/config/sandbox/files';
import { SandboxRefusal } from '@/lib/config/sandbox/lines';
import type { SandboxConfigOptions } from '@/lib/config/sandbox/write-config';
import { seedOrRefusal } from '@/lib/explore/seeds';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { BadQuestion } from '@/lib/simulator/questions';
import { SeedRefused } from '@/lib/simulator/seed';
import type { AskableQuestion } from '@/lib/slapd/sandbox/ask';
import { sandboxQuestion } from '@/lib/slapd/sandbox/question';
import {
  assumptionAbout,
  computedValuesIn,
  withoutComputedValues,
} from '@/lib/simulator/stored/stored-dataset';
import { loadSnapshot } from '@/lib/workspace/load-snapshot';
import type { Snapshot } from '@/lib/workspace/snapshot';

export interface SandboxInput extends SandboxConfigOptions {
  readonly snapshot: Snapshot;
  readonly dataset?: Uint8Array;
  readonly seed?: boolean;
  /** A question to fit to the sandbox, while the schema and the real entries are at hand. */
  readonly question?: AskableQuestion;
}

type PreparedSandbox = { problem: string } | { files: SandboxFiles; question?: AskableQuestion };

const SEEDED = {
  subject: 'ldapadd',
  reason: 'The simulator loaded the seed, so what the overlays added to the entries is its work.',
};

export function prepareSandbox({
  snapshot,
  dataset,
  seed,
  question,
  ...options
}: SandboxInput): PreparedSandbox {
  const config = loadSnapshot(snapshot);
  const ldif = dataset ? valueOrThrow(decodeLdif(dataset)).text : '';
  const exported = loadDataset(ldif, config.schema).dataset;
  const computed = computedValuesIn(exported, config);
  const stored = withoutComputedValues(exported, computed);
  const reason = assumptionAbout(computed);
  const entries = seed ? finish(seedOrRefusal(config, stored)) : stored;
  if (entries instanceof SeedRefused) return { problem: entries.message };
  try {
    const asked =
      question && sandboxQuestion(question, { config, dataset: entries, password: options.password });
    const files = sandboxFiles(config, entries, options);
    const notes = [
      ...files.notes,
      ...(reason ? [{ subject: 'dataset', reason }] : []),
      ...(seed ? [SEEDED] : []),
      ...(asked?.notes ?? []),
    ];
    return { files: { ...files, notes }, question: asked?.question };
  } catch (error) {
    if (error instanceof SandboxRefusal || error instanceof BadQuestion) return { problem: error.message };
    throw error;
  }
}
