import { parentPort } from 'node:worker_threads';
import { answerQuestions } from './answer-questions';
import { assessChange } from './assess-change';
import { checkSnapshot } from './check-snapshot';
import { maskDataset } from './mask-dataset';
import { maskSnapshot } from './mask-snapshot';
import { prepareDataset } from './prepare-dataset';
import { prepareSandbox } from './prepare-sandbox';
import { maskStoredTraffic, prepareLogFile, prepareTraffic } from './prepare-traffic';
import { readArchive } from './read-archive';

const JOBS = {
  answerQuestions,
  checkSnapshot,
  readArchive,
  maskDataset,
  maskSnapshot,
  prepareDataset,
  prepareLogFile,
  prepareSandbox,
  prepareTraffic,
  maskStoredTraffic,
  assessChange,
};

export type Jobs = typeof JOBS;

// A job that fails ends the thread with its error, which the runner reports.
parentPort?.on('message', ({ name, input }: { name: keyof Jobs; input: never }) => {
  void Promise.resolve(JOBS[name](input)).then((result) => parentPort?.postMessage(result));
});
