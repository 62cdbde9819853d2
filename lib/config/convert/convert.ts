import type { Config, ConfigFormat } from '../model/types';
import { type ConversionNote, formatCnConfig } from './entries';
import { toCnConfig } from './to-cn-config';
import { toSlapdConf } from './to-slapd-conf';

/** A configuration as one self-contained text in either format. It should have no errors. */
export function convertConfig(config: Config, to: ConfigFormat): { text: string; notes: ConversionNote[] } {
  if (to === 'slapd.conf') return toSlapdConf(config);
  const { entries, notes } = toCnConfig(config);
  return { text: formatCnConfig(entries), notes };
}
