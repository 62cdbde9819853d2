import { loadConfigFromFiles } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import { DEFAULT_RELEASE, type Release } from '@/lib/config/release';
import { sourceFromText } from '@/lib/config/source';
import { type Simulator, createSimulator } from '@/lib/simulator/simulator';
import { COMPANY, ROOT, SUFFIX, datasetOf, ldifOf } from './company';

/**
 * Loads a slapd.conf. A test against real slapd passes its release; any other uses the default, so as not to
 * depend on the machine.
 */
export function configOf(text: string, release: Release = DEFAULT_RELEASE): Config {
  return loadConfigFromFiles([sourceFromText('slapd.conf', text)], 'slapd.conf', release);
}

export function simulatorOf(text: string, ldif: string, release?: Release): Simulator {
  const config = configOf(text, release);
  return createSimulator(config, datasetOf(ldif, config.schema));
}

export const SCHEMA_LINES = ['core', 'cosine', 'inetorgperson', 'nis', 'dyngroup']
  .map((name) => `include ${name}.schema\n`)
  .join('');

/** One database for the company. `lines` start on line 10, or later by as many lines as `global` has. */
export function oneDatabase(lines: string, global = ''): string {
  return `${SCHEMA_LINES}${global}database mdb\nsuffix "${SUFFIX}"\nrootdn "${ROOT}"\ndirectory /tmp\n${lines}\n`;
}

export function companySimulator(lines: string, global = '', release?: Release): Simulator {
  return simulatorOf(oneDatabase(lines, global), ldifOf(COMPANY), release);
}
