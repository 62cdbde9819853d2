import { resolve } from 'node:path';
import { restore } from '@/lib/store/backup';
import { CliFailure, reasonOf } from '../failure';
import { printable, printMessage } from '../output/terminal';

export async function restoreStore(
  file: string,
  options: { dataDir: string; withoutKey?: boolean },
): Promise<void> {
  await restore(resolve(file), resolve(options.dataDir), options).catch((error: unknown) => {
    throw new CliFailure(`cannot restore ${file}: ${reasonOf(error)}`);
  });
  printMessage(printable(`Restored ${file} into ${options.dataDir}.`));
}
