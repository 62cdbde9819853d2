import { parentPort, workerData } from 'node:worker_threads';
import { maskSnapshot } from './mask-snapshot';
import { prepareDataset } from './prepare-dataset';
import { prepareSandbox } from './prepare-sandbox';

const JOBS = { maskSnapshot, prepareDataset, prepareSandbox };

export type Jobs = typeof JOBS;

const { name, input } = workerData as { name: keyof Jobs; input: never };
parentPort?.postMessage(JOBS[name](input));
