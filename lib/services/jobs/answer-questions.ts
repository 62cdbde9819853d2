import { gunzipSync } from 'node:zlib';
import { answerAnyKind } from '@/lib/amavis/answer';
import { loadConfigFromFiles } from '@/lib/config/load';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { BadQuestion } from '@/lib/simulator/questions';
import { createSimulator } from '@/lib/simulator/simulator';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { toJsonText, type JsonText } from '../answers/json-text';
import type { SimulationResult } from '../workspaces/analysis';

interface Questions {
  readonly snapshot: Snapshot;
  readonly gzippedLdif?: readonly Uint8Array[];
  readonly questions: readonly unknown[];
  readonly trace: boolean;
}

/** Returns JSON text, so that the thread that answers requests has no large object to copy and print. */
export function answerQuestions({
  snapshot,
  gzippedLdif,
  questions,
  trace,
}: Questions): JsonText<SimulationResult> {
  const config = loadConfigFromFiles(snapshot.files, snapshot.mainPath, snapshot.release);
  const ldif = gzippedLdif && valueOrThrow(decodeLdif(gunzipSync(Buffer.concat(gzippedLdif)))).text;
  const simulator = createSimulator(
    config,
    ldif === undefined ? undefined : loadDataset(ldif, config.schema).dataset,
  );
  const answers = questions.map((question) => {
    try {
      return answerAnyKind(simulator, question, trace);
    } catch (error) {
      if (error instanceof BadQuestion) return { error: error.message };
      throw error;
    }
  });
  return toJsonText({ answers });
}
