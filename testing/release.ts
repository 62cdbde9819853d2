// The release of slapd that this run tests against. SLAPD_RELEASE chooses it, and each vitest project sets that.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Release } from '../lib/config/release';
import { judgeEnvironment, mainRelease, unpackedFolder } from '../scripts/steps/slapd-releases.js';

export const RELEASE = (process.env.SLAPD_RELEASE ?? mainRelease()) as Release;

export const TOOL_PATH = judgeEnvironment(RELEASE).PATH;

function firstExisting(...folders: [string, ...string[]]): string {
  return folders.find((folder) => existsSync(folder)) ?? folders[0];
}

export const SCHEMA_DIR = firstExisting(
  join(unpackedFolder(RELEASE), 'schema'),
  '/etc/ldap/schema',
  '/etc/openldap/schema',
  '/usr/local/etc/openldap/schema',
);

export const MODULE_DIR = firstExisting(
  join(unpackedFolder(RELEASE), 'lib/ldap'),
  '/usr/lib/ldap',
  '/usr/lib64/openldap',
  '/usr/lib/openldap',
);
