import { accessLines } from '@/lib/analysis/impact/access-lines';
import { type BeforeAndAfter, Comparison } from '@/lib/analysis/impact/comparison';
import { directiveChanges } from '@/lib/analysis/impact/directives';
import { computeImpact } from '@/lib/analysis/impact/impact';
import { impactAsMarkdown, impactAsText } from '@/lib/analysis/impact/report';
import { finish } from '@/lib/base/steps';
import type { Config } from '@/lib/config/model/types';
import { whyNotWhole } from '@/lib/config/pieces/not-whole';
import type { Release } from '@/lib/config/release';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import type { Simulator } from '@/lib/simulator/simulator';
import { CliFailure, EXIT_NO } from '../failure';
import { patchOnHost, requireTextOrChanges } from '../io/change-files';
import { readTrafficToReplay } from '../io/read-log';
import { readSides, simulatorsOf } from '../io/read-sides';
import { print, printAll, printable, printMessage } from '../output/terminal';

export interface DiffOptions {
  readonly changes?: readonly string[];
  readonly data?: string;
  readonly seed?: boolean;
  readonly log?: readonly string[];
  readonly attribute?: readonly string[];
  readonly allConnections?: boolean;
  readonly format: 'text' | 'markdown' | 'jsonl';
  readonly target: Release;
}

function* jsonLines(
  simulators: BeforeAndAfter<Simulator>,
  { attribute, allConnections }: DiffOptions,
): Generator<string> {
  for (const line of accessLines(new Comparison(simulators, false), {
    attributes: attribute,
    allConnections,
  })) {
    process.exitCode = EXIT_NO;
    yield `${JSON.stringify(line)}\n`;
  }
}

async function readChangedSides(
  path: string,
  changes: readonly string[],
  release: Release,
): Promise<BeforeAndAfter<Config>> {
  const { before, after } = await patchOnHost(path, changes, release);
  if (!after) throw new CliFailure('A record would fail, so the impact cannot be told.');
  const refusal = whySlapdRefuses(after.config);
  if (refusal) throw new CliFailure(`After the change, the impact cannot be told. ${refusal}`);
  return { before, after: after.config };
}

export async function reportDiff(
  oldPath: string,
  newPath: string | undefined,
  options: DiffOptions,
): Promise<void> {
  const { changes, data, log, target } = options;
  requireTextOrChanges('NEW', newPath, changes, oldPath, data, ...(log ?? []));
  if (log && data === undefined) throw new CliFailure('--log needs --data.');
  if (log && options.format === 'jsonl')
    throw new CliFailure('For logged requests as JSON lines, use replay --format jsonl.');
  const configs =
    newPath === undefined
      ? await readChangedSides(oldPath, changes ?? [], target)
      : await readSides(oldPath, newPath, target);
  const piece = configs.after.piece ?? configs.before.piece;
  if (piece && !(configs.before.piece && configs.after.piece))
    printMessage(`${configs.after.piece ? 'NEW' : 'OLD'}: ${whyNotWhole(piece)}`);
  const simulators = await simulatorsOf(configs, options);
  for (const name of options.attribute ?? []) {
    if (!configs.before.schema.describe(name)) simulators.after.resolver.attribute(name);
  }
  if (options.format === 'jsonl') {
    const changes = directiveChanges(configs);
    if (changes.length > 0) process.exitCode = EXIT_NO;
    if (changes.some(({ name, section }) => name !== 'access' || section === 'global'))
      printMessage(
        "These lines cover only access to the dataset's entries. --format text tells the other effects.",
      );
    if (options.data === undefined)
      printMessage('Without --data there are no identities or entries to list.');
    await printAll(jsonLines(simulators, options));
    return;
  }
  const traffic = log && (await readTrafficToReplay(log, configs.before));
  const impact = finish(computeImpact(simulators, { attributes: options.attribute, traffic }));
  if (impact.directives.length > 0) process.exitCode = EXIT_NO;
  await print(printable(options.format === 'markdown' ? impactAsMarkdown(impact) : impactAsText(impact)));
}
