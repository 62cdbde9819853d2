import type { Config, ConfigFormat } from '../model/types';
import { type ConversionNote, formatCnConfig } from './entries';
import { isSchemaAlone, toSchemaEntries } from './schema-entries';
import { toCnConfig } from './to-cn-config';
import { toSlapdConf } from './to-slapd-conf';

interface Converted {
  readonly text: string;
  readonly notes: ConversionNote[];
}

function inFormat(config: Config, to: ConfigFormat, schemaName?: string): Converted {
  if (to === 'slapd.conf') return toSlapdConf(config);
  const { entries, notes } = isSchemaAlone(config) ? toSchemaEntries(config, schemaName) : toCnConfig(config);
  return { text: formatCnConfig(entries), notes };
}

/** A configuration or a schema as one self-contained text in either format. It should have no errors. */
export function convertConfig(config: Config, to: ConfigFormat, schemaName?: string): Converted {
  const converted = inFormat(config, to, schemaName);
  const span = config.statements[0]?.directive.span;
  if (span && config.piece && !isSchemaAlone(config) && config.format !== to)
    converted.notes.push({
      span,
      message:
        'This is a piece of a configuration. The result looks like a whole one, so do not apply it as such.',
    });
  return converted;
}
