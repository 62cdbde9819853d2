// Counts the logged requests that each clause takes part in deciding.
import { addCount } from '@/lib/base/memo';
import type { AccessClause } from '@/lib/config/grammars/access/types';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { connectionCases } from '../impact/connections';
import { scaleOf } from './findings';
import { questionsFor } from './questions';
import type { ClauseUsage } from './types';
import { answerOf } from './verdict';

const SAMPLES_PER_STEP = 10;

export function* clauseUsage(simulator: Simulator, traffic: Traffic): Generator<number, ClauseUsage> {
  const { server } = simulator;
  const { config } = server;
  const needsAddress = connectionCases([server]).conditions.length > 0;
  const shapes = traffic.clients.flatMap((client) => client.shapes);
  const counts = new Map<AccessClause, number>();
  let undetermined = traffic.leftOut;
  for (const [done, shape] of shapes.entries()) {
    const scale = scaleOf(shape);
    if (shape.samples.length === 0) undetermined += shape.count;
    for (const [at, sample] of shape.samples.entries()) {
      if (at % SAMPLES_PER_STEP === 0) yield (done + at / shape.samples.length) / shapes.length;
      const isUnknown =
        sample.as === undefined || sample.lacks === 'filter' || (needsAddress && !sample.connection.address);
      const matched = new Set<AccessClause>();
      const answers = server.watching({ onClause: (clause) => matched.add(clause) }, () =>
        (isUnknown ? [] : questionsFor({ shape, sample }, config)).map((question) =>
          answerOf(simulator, question),
        ),
      );
      if (isUnknown || (matched.size === 0 && answers.some((answer) => 'undetermined' in answer)))
        undetermined += sample.count * scale;
      for (const clause of matched) addCount(counts, clause, sample.count * scale);
    }
  }
  const clauses = new Set(
    [server.frontend, ...server.databases].flatMap(({ rules }) =>
      rules.all.flatMap(({ source }) => source.clauses),
    ),
  );
  return {
    clauses: [...clauses].map((clause) => ({
      ...clause.span,
      line: config.locate(clause.span).line,
      requests: Math.round(counts.get(clause) ?? 0),
    })),
    isEstimate: shapes.some((shape) => scaleOf(shape) > 1),
    undetermined: Math.round(undetermined),
  };
}
