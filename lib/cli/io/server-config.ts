// The configuration that stands for a server, to which files of records are sent.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Config } from '@/lib/config/model/types';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { CliFailure } from '../failure';

export function requireServerConfig(path: string, config: Config): Config {
  if (config.piece)
    throw new CliFailure(
      `${path} is no whole configuration, so it cannot stand for a server. Give its slapd.conf, its slapd.d, or what \`slapcat -n0\` prints.`,
    );
  const refusal = whySlapdRefuses(config);
  if (refusal) throw new CliFailure(`${refusal} If the server runs another release, name it with --target.`);
  return config;
}

/** Undefined if this machine has no such folder. */
export function hasModuleFile(folder: string, name: string): boolean | undefined {
  const folders = folder
    .replaceAll('"', '')
    .split(':')
    .filter((each) => existsSync(each));
  if (folders.length === 0) return undefined;
  return folders.some((each) =>
    ['', '.la', '.so'].some((ending) => existsSync(resolve(each, name + ending))),
  );
}
