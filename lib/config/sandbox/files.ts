import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { loadConfigFromText } from '../load';
import type { Config } from '../model/types';
import { sandboxEntries } from './entries';
import type { SandboxNote } from './notes';
import { writeSandboxConfig, type SandboxConfigOptions } from './write-config';

/** All that goes into a sandbox's folder, as plain data. */
export interface SandboxFiles {
  readonly conf: string;
  readonly adminDn: string;
  /** In the order of the configuration. */
  readonly databases: readonly { readonly folder: string; readonly ldif: string }[];
  readonly notes: readonly SandboxNote[];
}

export function sandboxFiles(config: Config, dataset: Dataset, options: SandboxConfigOptions): SandboxFiles {
  const plan = writeSandboxConfig(config, options);
  const entries = sandboxEntries(config, dataset, {
    databases: plan.databases.map(({ source }) => source),
    schema: loadConfigFromText(plan.text, options.release ?? config.release).schema,
    password: options.password,
  });
  return {
    conf: plan.text,
    adminDn: plan.adminDn,
    databases: plan.databases.map(({ source, folder }) => ({ folder, ldif: entries.ldif.get(source) ?? '' })),
    notes: [...plan.notes, ...entries.notes],
  };
}
