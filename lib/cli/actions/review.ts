import { createHash } from 'node:crypto';
import { basename, resolve } from 'node:path';
import { type ReviewFormat, exportReview } from '@/lib/analysis/review/export/formats';
import { datasetWords } from '@/lib/analysis/review/export/provenance';
import { readEarlierReview } from '@/lib/analysis/review/export/read-json';
import { openWays } from '@/lib/analysis/review/export/way-list';
import { undeterminedReasons } from '@/lib/analysis/review/export/words';
import { reviewDirectory } from '@/lib/analysis/review/review';
import { changesSince } from '@/lib/analysis/review/since';
import { countOf } from '@/lib/base/plural';
import { finish } from '@/lib/base/steps';
import { applyFixes } from '@/lib/check/fix';
import type { Release } from '@/lib/config/release';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { createSimulator } from '@/lib/simulator/simulator';
import { CliFailure, EXIT_NO } from '../failure';
import { HostConfig } from '../io/read-config';
import { loadAsSeed, parseDataset, readText } from '../io/read-dataset';
import { readExpectationsFile } from '../io/read-expectations';
import { STANDARD_INPUT, requireOneStandardInput } from '../io/read-input';
import { readTrafficToReplay } from '../io/read-log';
import { print, printable, printMessage } from '../output/terminal';

export interface ReviewOptions {
  readonly config: string;
  readonly data: string;
  readonly seed?: boolean;
  readonly as?: string;
  readonly log?: readonly string[];
  readonly expect?: string;
  readonly since?: string;
  readonly strict?: boolean;
  readonly format: ReviewFormat;
  readonly target: Release;
}

const CHECKSUM_LENGTH = 12;

/** A report is passed on, so it names no folder of this machine. */
function nameWithChecksum(path: string, texts: readonly string[]): string {
  const hash = createHash('sha256');
  for (const text of texts) hash.update(text);
  const name = path === STANDARD_INPUT ? 'standard input' : basename(resolve(path));
  return `${name} (sha256 ${hash.digest('hex').slice(0, CHECKSUM_LENGTH)})`;
}

export async function printReviewReport(options: ReviewOptions): Promise<void> {
  const { data, seed, as, log, expect, since, strict, format, target } = options;
  requireOneStandardInput(options.config, data, expect, since, ...(log ?? []));
  const settings = expect === undefined ? undefined : (await readExpectationsFile(expect)).review;
  const earlier = since === undefined ? undefined : readEarlierReview(since, await readText(since));
  const host = await HostConfig.open(options.config);
  const config = host.load(target);
  const refusal = whySlapdRefuses(config);
  if (refusal) throw new CliFailure(refusal);
  const ldif = await readText(data);
  const stored = parseDataset(data, ldif, config.schema);
  if (stored.size === 0) throw new CliFailure(`${data} holds no entries.`);
  const simulator = createSimulator(config, seed ? loadAsSeed(data, config, stored) : stored);
  const texts = config.files.map(({ text }) => text);
  const review = finish(
    reviewDirectory(simulator, {
      about: {
        revision: nameWithChecksum(options.config, texts),
        dataset: datasetWords(nameWithChecksum(data, [ldif]), stored.size, !!seed),
        date: new Date().toISOString(),
      },
      as: as === 'anonymous' ? '' : as,
      traffic: log && (await readTrafficToReplay(log, config)),
      settings,
      withFix: (fix) => host.loadWith(applyFixes(config.files, [fix]), target),
    }),
  );

  const open = openWays(review.paths).length;
  const doubts = undeterminedReasons(review);
  for (const doubt of doubts) printMessage(printable(`undetermined: ${doubt}`));
  if (open > 0 && format !== 'text')
    printMessage(`${countOf(open, 'way to more rights is', 'ways to more rights are')} not accepted.`);
  if (open > 0 || (strict && doubts.length > 0)) process.exitCode = EXIT_NO;
  const report = exportReview(
    { ...review, since: earlier && changesSince(earlier, review, simulator) },
    format,
  );
  const lineEnd = format === 'csv' ? '\r\n' : '\n';
  await print(report.split(lineEnd).map(printable).join(lineEnd));
}
