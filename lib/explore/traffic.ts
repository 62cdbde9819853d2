// The screens' queries about traffic.
import { indexAdvice } from '@/lib/analysis/indexes/advice';
import type { IndexAdvice } from '@/lib/analysis/indexes/types';
import { clauseUsage } from '@/lib/analysis/replay/clause-usage';
import { questionsFor } from '@/lib/analysis/replay/questions';
import type { ClauseUsage } from '@/lib/analysis/replay/types';
import type { Question } from '@/lib/simulator/questions';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Traffic, TrafficClient } from '@/lib/traffic/digest-schema';

export interface WithTraffic {
  readonly traffic: Traffic | undefined;
}

export function clientIn(traffic: Traffic | undefined, clientId: string): TrafficClient {
  const client = traffic?.clients.find(({ id }) => id === clientId);
  if (!client) throw new Error('The traffic has no such client. It may have been replaced.');
  return client;
}

export function trafficQuestion(
  { server }: Simulator,
  input: { clientId: string; shape: number; sample: number },
  { traffic }: WithTraffic,
): Question | null {
  const shape = clientIn(traffic, input.clientId).shapes[input.shape];
  const sample = shape?.samples[input.sample];
  return (shape && sample && questionsFor({ shape, sample }, server.config)[0]) ?? null;
}

export function adviseIndexes(
  { server }: Simulator,
  _input: null,
  { traffic }: WithTraffic,
): IndexAdvice | null {
  return traffic && !whySlapdRefuses(server.config) ? indexAdvice(server, traffic) : null;
}

export function* countClauses(
  simulator: Simulator,
  _input: null,
  { traffic }: WithTraffic,
): Generator<number, ClauseUsage | null> {
  const { config, dataset } = simulator.server;
  if (!traffic || traffic.isMasked || whySlapdRefuses(config) || dataset.size === 0) return null;
  return yield* clauseUsage(simulator, traffic);
}
