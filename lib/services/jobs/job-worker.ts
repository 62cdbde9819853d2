import { parentPort } from 'node:worker_threads';
import { answerQuestions } from './answer-questions';
import { assessChange } from './assess-change';
import { checkSnapshot } from './check-snapshot';
import { maskDataset } from './mask-dataset';
import { maskSnapshot } from './mask-snapshot';
import { prepareDataset } from './prepare-dataset';
import { prepareSandbox } from './prepare-sandbox';
import { readArchive } from './read-archive';

const JOBS = {
  answerQuestions,
  checkSnapshot,
  readArchive,
  maskDataset,
  maskSnapshot,
  prepareDataset,
  prepareSandbox,
  assessChange,
};

export type Jobs = typeof JOBS;

parentPort?.on('message', ({ name, input }: { name: keyof Jobs; input: never }) =>
  parentPort?.postMessage(JOBS[name](input)),
);
