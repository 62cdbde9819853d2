import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ARCHIVE_FORMAT } from '../workspaces/archive-format';
import { readArchive } from './read-archive';

/** gzip members may follow each other, so a huge file is made without ever holding it. */
const repeated = (text: string, times: number) => Array(times).fill(gzipSync(text));
const header = gzipSync(`${JSON.stringify({ format: ARCHIVE_FORMAT, version: 1 })}\n`);

test.each([
  ['Unpacked, the file is larger than the limit of 1000 MB.', 101],
  ['A line of the file is larger than the limit of 64 MB.', 7],
])('%s', async (problem, tensOfMegabytes) => {
  const bytes = Buffer.concat([header, ...repeated(' '.repeat(10_000_000), tensOfMegabytes)]);
  expect(await readArchive(bytes)).toEqual({ code: 'too-large', problem });
});

test('a file that is cut short is called damaged', async () => {
  expect(await readArchive(header.subarray(0, -5))).toMatchObject({
    code: 'invalid',
    problem: expect.stringContaining('damaged'),
  });
});
