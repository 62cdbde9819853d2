// Checking and simulating for scripts. The pages do both in the browser.
import * as z from 'zod';
import { amavisQuestion } from '@/lib/amavis/answer';
import type { FileReport } from '@/lib/check/report';
import { QUESTION_SCHEMAS } from '@/lib/simulator/questions';
import { sizeOf, type Snapshot } from '@/lib/workspace/snapshot';
import { amavisAnswerSchema } from '../answers/amavis';
import type { JsonText } from '../answers/json-text';
import type { Infer } from '../answers/schema-for';
import { simulatorAnswerSchema } from '../answers/simulator';
import type { Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { gzippedDataset } from './datasets';
import { getRevision } from './revisions';
import { validateAndEncodeFiles, snapshotInput } from './snapshot-input';
import { getWorkspace } from './workspaces';

const SMALL_INPUT_BYTES = 1_000_000;
const MAX_QUESTIONS = 10_000;

export const simulationInput = z.object({
  revision: z.int().positive().optional().describe('The newest, unless given.'),
  draft: snapshotInput.optional().describe('Files to use in place of a revision.'),
  trace: z.boolean().default(true),
  seed: z
    .boolean()
    .optional()
    .describe("Loads the dataset as ldapadd by the rootdn would. The default is the workspace's own choice."),
  keepChanges: z
    .boolean()
    .default(false)
    .describe('What a question does to the entries stays for the later ones of this request.'),
  questions: z
    // A bad question gets an error of its own, and the others are still answered.
    .array(
      z.union([
        ...Object.values(QUESTION_SCHEMAS),
        amavisQuestion,
        z.unknown().describe('Anything else gets an `error`.'),
      ]),
    )
    .max(MAX_QUESTIONS, `Ask at most ${MAX_QUESTIONS} questions at a time.`),
});

export const simulationResultSchema = z
  .object({
    answers: z
      .array(z.union([simulatorAnswerSchema, amavisAnswerSchema, z.object({ error: z.string() })]))
      .describe('One for each question, in their order.'),
  })
  .meta({ id: 'SimulationResult' });
export type SimulationResult = Infer<typeof simulationResultSchema>;

export async function checkFiles({ context }: Caller, snapshot: Snapshot): Promise<{ files: FileReport[] }> {
  validateAndEncodeFiles(snapshot);
  const isSmall = sizeOf(snapshot) < SMALL_INPUT_BYTES;
  return { files: [await context.runJob('checkSnapshot', snapshot, { isSmall })] };
}

export async function checkRevision(
  caller: Caller,
  workspaceId: string,
  number: number,
): Promise<{ files: FileReport[] }> {
  return checkFiles(caller, await getRevision(caller, workspaceId, number));
}

/** A viewer's questions are answered from the masked files and data. */
export async function simulate(
  caller: Caller,
  workspaceId: string,
  { revision, draft, questions, trace, seed, keepChanges }: z.infer<typeof simulationInput>,
): Promise<JsonText<SimulationResult>> {
  const workspace = await getWorkspace(caller, workspaceId);
  const { head, dataset } = workspace;
  if (seed && !dataset) throw new ServiceError('invalid', 'seed: This workspace has no dataset.');
  if (draft) validateAndEncodeFiles(draft);
  const snapshot = draft ?? (await getRevision(caller, workspaceId, revision ?? head.number));
  const gzippedLdif: Uint8Array[] | undefined = dataset && [];
  if (dataset) for await (const chunk of gzippedDataset(caller, workspace, dataset)) gzippedLdif?.push(chunk);
  const isSmall = sizeOf(snapshot) + (dataset?.size ?? 0) < SMALL_INPUT_BYTES;
  const answers = await caller.context.runJob(
    'answerQuestions',
    { snapshot, gzippedLdif, questions, trace, seed: seed ?? dataset?.seed, keepChanges },
    { isSmall },
  );
  if (typeof answers === 'string') return answers;
  throw 'tooLarge' in answers
    ? new ServiceError('too-large', answers.tooLarge)
    : new ServiceError('invalid', answers.seedRefused);
}
