import { convertConfig } from '@/lib/config/convert/convert';
import { isSchemaAlone } from '@/lib/config/convert/schema-entries';
import type { ConfigFormat } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { CliFailure } from '../failure';
import { readConfig } from '../io/read-config';
import { reportErrors } from '../output/config-errors';
import { printNotes } from '../output/diagnostics-text';
import { print, printMessage } from '../output/terminal';

export interface ConvertOptions {
  readonly to: ConfigFormat;
  readonly target: Release;
  readonly name?: string;
}

export async function printConverted(path: string, { to, target, name }: ConvertOptions): Promise<void> {
  if (name !== undefined && !/^\w[\w.-]*$/.test(name))
    throw new CliFailure('--name takes letters, digits, dots, hyphens and underscores.');
  const config = await readConfig(path, target);
  if (name !== undefined && !(to === 'cn-config' && isSchemaAlone(config)))
    throw new CliFailure('--name is for converting a schema to cn-config.');
  // The output is plain UTF-8, however the input was saved.
  if (reportErrors(config, 'file-encoding'))
    return printMessage(
      'Nothing was converted. Mend the errors first, or name an older release with --target.',
    );
  const { text, notes } = convertConfig(config, to, name);
  printNotes(config, 'note', notes);
  await print(text);
}
