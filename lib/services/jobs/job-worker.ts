import { parentPort, workerData } from 'node:worker_threads';
import { maskSnapshot } from './mask-snapshot';
import { prepareDataset } from './prepare-dataset';

const JOBS = { maskSnapshot, prepareDataset };

export type Jobs = typeof JOBS;

const { name, input } = workerData as { name: keyof Jobs; input: never };
parentPort?.postMessage(JOBS[name](input));
