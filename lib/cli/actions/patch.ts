import type { Release } from '@/lib/config/release';
import { EXIT_NO } from '../failure';
import { patchOnHost, requireTextOrChanges } from '../io/change-files';
import { print, printMessage } from '../output/terminal';

export async function printPatched(
  path: string,
  changes: readonly string[],
  release: Release,
): Promise<void> {
  requireTextOrChanges('CONFIG', undefined, changes, path);
  const { after } = await patchOnHost(path, changes, release);
  if (!after) {
    process.exitCode = EXIT_NO;
    return printMessage('Nothing was printed, since a record would fail.');
  }
  if (after.losesComments)
    printMessage(
      'The change does not fit into the layout of this text, so it is written anew, without its comments.',
    );
  await print(after.text);
}
