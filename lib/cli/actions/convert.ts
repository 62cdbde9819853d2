import { convertConfig } from '@/lib/config/convert/convert';
import type { ConfigFormat } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { readConfig } from '../io/read-config';
import { reportErrors } from '../output/config-errors';
import { printNotes } from '../output/diagnostics-text';
import { print, printMessage } from '../output/terminal';

export async function printConverted(path: string, to: ConfigFormat, release: Release): Promise<void> {
  const config = await readConfig(path, release);
  // The output is plain UTF-8, however the input was saved.
  if (reportErrors(config, 'file-encoding'))
    return printMessage(
      'Nothing was converted. Mend the errors first, or name an older release with --target.',
    );
  const { text, notes } = convertConfig(config, to);
  printNotes(config, 'note', notes);
  await print(text);
}
