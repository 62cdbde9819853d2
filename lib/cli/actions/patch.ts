import type { Release } from '@/lib/config/release';
import { CliFailure, EXIT_NO } from '../failure';
import { patchOnHost } from '../io/change-files';
import { STANDARD_INPUT } from '../io/read-input';
import { print, printMessage } from '../output/terminal';

export async function printPatched(
  path: string,
  changes: readonly string[],
  release: Release,
): Promise<void> {
  if ([path, ...changes].filter((each) => each === STANDARD_INPUT).length > 1)
    throw new CliFailure('Only one file can be standard input.');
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
