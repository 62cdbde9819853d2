import { replayTraffic } from '@/lib/analysis/replay/replay';
import { replayAsMarkdown, replayAsText } from '@/lib/analysis/replay/report';
import { fitsBadly } from '@/lib/analysis/replay/types';
import type { Verdict } from '@/lib/analysis/replay/verdict';
import { finish } from '@/lib/base/steps';
import type { Release } from '@/lib/config/release';
import type { RequestKind, Sample } from '@/lib/traffic/digest-schema';
import { CliFailure, EXIT_NO } from '../failure';
import { requireOneStandardInput } from '../io/read-input';
import { readTrafficToReplay } from '../io/read-log';
import { readSides, simulatorsOf } from '../io/read-sides';
import { print, printAll, printable, printMessage } from '../output/terminal';

export interface ReplayOptions {
  readonly log: readonly string[];
  readonly data: string;
  readonly seed?: boolean;
  readonly strict?: boolean;
  readonly format: 'text' | 'markdown' | 'jsonl';
  readonly target: Release;
}

interface Occurrence {
  readonly conn: number;
  readonly op: number;
  readonly kind: RequestKind;
  /** Missing past the limits. */
  readonly sample: Sample | undefined;
}

const PAST_LIMITS = 'The log has more different requests than a replay holds.';

function* jsonLines(
  occurrences: readonly Occurrence[],
  verdicts: ReadonlyMap<Sample, Verdict>,
): Generator<string> {
  const differing = occurrences.filter(({ sample }) => !sample || verdicts.has(sample));
  for (const { conn, op, kind, sample } of differing.sort((a, b) => a.conn - b.conn || a.op - b.op)) {
    const { before, after, difference } = (sample && verdicts.get(sample)) ?? {};
    const { effect = 'undetermined', words = PAST_LIMITS } = difference ?? {};
    const outcome = effect === 'undetermined' ? { undetermined: words } : { after, effect };
    yield `${JSON.stringify({ conn, op, as: sample?.as, kind, before, ...outcome })}\n`;
  }
}

export async function reportReplay(oldPath: string, newPath: string, options: ReplayOptions): Promise<void> {
  const { log, data, format, strict, target } = options;
  requireOneStandardInput(oldPath, newPath, data, ...log);
  const configs = await readSides(oldPath, newPath, target);
  const simulators = await simulatorsOf(configs, options);
  if (simulators.after.server.dataset.size === 0) throw new CliFailure(`${data} holds no entries.`);
  const occurrences: Occurrence[] = [];
  const traffic = await readTrafficToReplay(log, configs.before, {
    onRequest:
      format === 'jsonl'
        ? ({ conn, op, kind }, sample) => occurrences.push({ conn, op, kind, sample })
        : undefined,
  });
  const verdicts = new Map<Sample, Verdict>();
  const onVerdict = (sample: Sample, verdict: Verdict): unknown =>
    verdict.difference && verdicts.set(sample, verdict);
  const replay = finish(
    replayTraffic(simulators, traffic, format === 'jsonl' ? { onVerdict, skipsLines: true } : {}),
  );
  const effects = replay.clients.flatMap(({ findings }) => findings.map(({ effect }) => effect));
  const isDoubtful = effects.length > 0 || traffic.leftOut > 0 || fitsBadly(replay.fit);
  if (effects.some((effect) => effect !== 'undetermined') || (strict && isDoubtful))
    process.exitCode = EXIT_NO;
  if (format !== 'jsonl')
    return print(printable(format === 'markdown' ? replayAsMarkdown(replay) : replayAsText(replay)));
  printMessage(printable([replay.summary, ...replay.notes].join('\n')));
  await printAll(jsonLines(occurrences, verdicts));
}
