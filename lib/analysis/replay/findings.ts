// Gathers the verdicts on one kind of request into findings.
import { valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import type { Config } from '@/lib/config/model/types';
import type { Place } from '@/lib/simulator/trace';
import { describeShape, sampledCount } from '@/lib/traffic/describe';
import type { RequestShape, Sample } from '@/lib/traffic/digest-schema';
import { quoteLine } from '../impact/comparison';
import type { QuotedLine } from '../impact/types';
import type { ReplayFinding } from './types';
import type { Difference, Verdict } from './verdict';

/** Each takes a traced answer on both sides. */
const SAMPLES_BLAMED = 3;

interface Group {
  requests: number;
  readonly difference: Difference;
  readonly first: Verdict;
  /** One for each identity and address, since those may meet other clauses. */
  readonly blames: Map<string, Difference['blame']>;
}

/** By how much a sample's count falls short of all that it stands for. */
export function scaleOf(shape: RequestShape): number {
  return shape.count / sampledCount(shape);
}

function quoted(config: Config, { file, line }: Place): QuotedLine {
  const lines = (config.files.find(({ path }) => path === file)?.text ?? '').split('\n', line);
  const start = lines.slice(0, -1).reduce((offset, { length }) => offset + length + 1, 0);
  const quote = quoteLine(config, { file, start, end: start + (lines.at(-1)?.length ?? 0) });
  return { ...quote, text: quote.text.trim() };
}

function linesInWords(config: Config, places: readonly Place[]): string {
  const names = places.map(({ file, line }) =>
    file === config.files[0]?.path ? `${line}` : `${line} of ${file}`,
  );
  const distinct = [...new Set(names)];
  if (distinct.length === 0) return '';
  return distinct.length === 1 ? ` Line ${listed(distinct)} decides.` : ` Lines ${listed(distinct)} decide.`;
}

export class ShapeFindings {
  private readonly groups = new Map<string, Group>();

  constructor(private readonly shape: RequestShape) {}

  add({ count, as, connection }: Sample, verdict: Verdict): void {
    const { difference } = verdict;
    if (!difference) return;
    const group = valueAt(this.groups, difference.words, () => ({
      requests: 0,
      difference,
      first: verdict,
      blames: new Map(),
    }));
    group.requests += count;
    const asker = `${as} ${connection.address} ${connection.tlsSsf}`;
    if (group.blames.size < SAMPLES_BLAMED && !group.blames.has(asker))
      group.blames.set(asker, difference.blame);
  }

  /** Without `config`, no line is looked for. */
  finish(config: Config | undefined): ReplayFinding[] {
    const { shape } = this;
    const scale = scaleOf(shape);
    return [...this.groups.values()].map(({ requests: sampled, difference, first, blames }) => {
      const { effect, words, question } = difference;
      const requests = Math.round(sampled * scale);
      const isEstimate = scale > 1;
      const subject = `${isEstimate ? 'About ' : ''}${describeShape(shape, requests)}`;
      const places = config ? [...blames.values()].flatMap((blame) => blame?.() ?? []) : [];
      const sentence =
        effect === 'undetermined'
          ? `${subject} cannot be told. ${words}`
          : `${subject} ${words}.${config ? linesInWords(config, places) : ''}`;
      const line = config && places[0] && quoted(config, places[0]);
      const example = { question, before: first.before, after: first.after };
      return { effect, sentence, kind: shape.kind, requests, isEstimate, line, example };
    });
  }
}
