import { loadConfigFromFiles } from '@/lib/config/load';
import { sandboxFiles, type SandboxFiles } from '@/lib/config/sandbox/files';
import { SandboxRefusal } from '@/lib/config/sandbox/lines';
import type { SandboxConfigOptions } from '@/lib/config/sandbox/write-config';
import { normalValue } from '@/lib/ldap/entry';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import { valueOrThrow } from '@/lib/ldap/parsed';
import type { Snapshot } from '@/lib/workspace/snapshot';

export interface SandboxInput extends SandboxConfigOptions {
  readonly snapshot: Snapshot;
  readonly dataset?: Uint8Array;
  /** A value to put in normal form, while the schema is at hand. */
  readonly assertion?: { readonly attribute: string; readonly value: string };
}

type PreparedSandbox = { problem: string } | { files: SandboxFiles; normalValue?: string };

export function prepareSandbox({ snapshot, dataset, assertion, ...options }: SandboxInput): PreparedSandbox {
  const config = loadConfigFromFiles(snapshot.files, snapshot.mainPath, snapshot.release);
  const ldif = dataset ? valueOrThrow(decodeLdif(dataset)).text : '';
  const description = assertion && config.schema.describe(assertion.attribute);
  const normal = assertion && description && normalValue(description, assertion.value, config.schema);
  try {
    const files = sandboxFiles(config, ldif, options);
    return { files, normalValue: typeof normal === 'string' ? normal : undefined };
  } catch (error) {
    if (error instanceof SandboxRefusal) return { problem: error.message };
    throw error;
  }
}
