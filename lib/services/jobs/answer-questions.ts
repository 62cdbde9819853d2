import { gunzipSync } from 'node:zlib';
import { answerAnyKind } from '@/lib/amavis/answer';
import { finish } from '@/lib/base/steps';
import { seedOrRefusal } from '@/lib/explore/seeds';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { BadQuestion } from '@/lib/simulator/questions';
import { SeedRefused } from '@/lib/simulator/seed';
import { type Simulator, createSimulator } from '@/lib/simulator/simulator';
import { loadSnapshot } from '@/lib/workspace/load-snapshot';
import type { Snapshot } from '@/lib/workspace/snapshot';
import type { JsonText } from '../answers/json-text';
import type { SimulationResult } from '../workspaces/analysis';

interface Questions {
  readonly snapshot: Snapshot;
  readonly gzippedLdif?: readonly Uint8Array[];
  readonly questions: readonly unknown[];
  readonly trace: boolean;
  readonly seed?: boolean;
  readonly keepChanges?: boolean;
}

const MAX_ANSWER_MB = 128;

/** Undefined for an answer that is longer than a string can be. */
function jsonAnswer(simulator: Simulator, question: unknown, trace: boolean): string | undefined {
  try {
    return JSON.stringify(answerAnyKind(simulator, question, trace));
  } catch (error) {
    if (error instanceof BadQuestion) return JSON.stringify({ error: error.message });
    if (error instanceof RangeError && error.message === 'Invalid string length') return undefined;
    throw error;
  }
}

function simulatorFor({ snapshot, gzippedLdif, seed, keepChanges }: Questions): Simulator | SeedRefused {
  const config = loadSnapshot(snapshot);
  const ldif = gzippedLdif && valueOrThrow(decodeLdif(gunzipSync(Buffer.concat(gzippedLdif)))).text;
  const stored = ldif === undefined ? undefined : loadDataset(ldif, config.schema).dataset;
  const dataset = stored && seed ? finish(seedOrRefusal(config, stored)) : stored;
  return dataset instanceof SeedRefused
    ? dataset
    : createSimulator(config, dataset, { keepsChanges: keepChanges });
}

/** Returns JSON text, so that the thread that answers requests has no large object to copy and print. */
export function answerQuestions(
  input: Questions,
): JsonText<SimulationResult> | { tooLarge: string } | { seedRefused: string } {
  const { questions, trace } = input;
  const simulator = simulatorFor(input);
  if (simulator instanceof SeedRefused) return { seedRefused: simulator.message };
  const answers: string[] = [];
  let size = 0;
  for (const question of questions) {
    const answer = jsonAnswer(simulator, question, trace);
    size += answer === undefined ? Infinity : Buffer.byteLength(answer);
    if (answer === undefined || size > MAX_ANSWER_MB * 1_000_000) {
      const where = `at question ${answers.length + 1} of ${questions.length}`;
      return {
        tooLarge: `The answers pass ${MAX_ANSWER_MB} MB ${where}. Ask fewer at a time, give searches a sizeLimit or fewer attributes, or use the simulate command.`,
      };
    }
    answers.push(answer);
  }
  return `{"answers":[${answers.join()}]}` as JsonText<SimulationResult>;
}
