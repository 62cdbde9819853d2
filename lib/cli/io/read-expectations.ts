import { readExpectations } from '@/lib/analysis/expectations/read';
import { CliFailure } from '../failure';
import { readText } from './read-dataset';

/** Any mistake in the file stops the command. */
export async function readExpectationsFile(path: string): Promise<ReturnType<typeof readExpectations>> {
  const read = readExpectations(await readText(path));
  if (read.problems.length > 0)
    throw new CliFailure(read.problems.map(({ line, message }) => `${path}:${line}: ${message}`).join('\n'));
  return read;
}
