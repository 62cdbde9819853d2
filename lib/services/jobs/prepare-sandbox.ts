import { finish } from '@/lib/base/steps';
import { loadConfigFromFiles } from '@/lib/config/load';
import { sandboxFiles, type SandboxFiles } from '@/lib/config/sandbox/files';
import { SandboxRefusal } from '@/lib/config/sandbox/lines';
import type { SandboxConfigOptions } from '@/lib/config/sandbox/write-config';
import { seedOrRefusal } from '@/lib/explore/seeds';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { normalValue } from '@/lib/ldap/entry';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { SeedRefused } from '@/lib/simulator/seed';
import type { Snapshot } from '@/lib/workspace/snapshot';

export interface SandboxInput extends SandboxConfigOptions {
  readonly snapshot: Snapshot;
  readonly dataset?: Uint8Array;
  readonly seed?: boolean;
  /** A value to put in normal form, while the schema is at hand. */
  readonly assertion?: { readonly attribute: string; readonly value: string };
}

type PreparedSandbox = { problem: string } | { files: SandboxFiles; normalValue?: string };

const SEEDED = {
  subject: 'ldapadd',
  reason: 'The simulator loaded the seed, so what the overlays added to the entries is its work.',
};

export function prepareSandbox({
  snapshot,
  dataset,
  seed,
  assertion,
  ...options
}: SandboxInput): PreparedSandbox {
  const config = loadConfigFromFiles(snapshot.files, snapshot.mainPath, snapshot.release);
  const ldif = dataset ? valueOrThrow(decodeLdif(dataset)).text : '';
  const stored = loadDataset(ldif, config.schema).dataset;
  const entries = seed ? finish(seedOrRefusal(config, stored)) : stored;
  if (entries instanceof SeedRefused) return { problem: entries.message };
  const description = assertion && config.schema.describe(assertion.attribute);
  const normal = assertion && description && normalValue(description, assertion.value, config.schema);
  try {
    const files = sandboxFiles(config, entries, options);
    return {
      files: seed ? { ...files, notes: [...files.notes, SEEDED] } : files,
      normalValue: typeof normal === 'string' ? normal : undefined,
    };
  } catch (error) {
    if (error instanceof SandboxRefusal) return { problem: error.message };
    throw error;
  }
}
