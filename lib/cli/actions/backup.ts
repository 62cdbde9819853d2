import { resolve } from 'node:path';
import { backUp, keyFileOf } from '@/lib/store/backup';
import { CliFailure, reasonOf } from '../failure';
import { printable, printMessage } from '../output/terminal';

export async function backUpStore(file: string, dataDir: string): Promise<void> {
  await backUp(resolve(dataDir), resolve(file)).catch((error: unknown) => {
    throw new CliFailure(`cannot back up to ${file}: ${reasonOf(error)}`);
  });
  printMessage(printable(`Wrote ${file} and its key, ${keyFileOf(file)}. A restore needs both.`));
}
