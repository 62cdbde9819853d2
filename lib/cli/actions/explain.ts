import { existsSync } from 'node:fs';
import { explain } from '@/lib/check/explain/explain';
import { MAX_PASTE_BYTES } from '@/lib/check/explain/limits';
import type { Site } from '@/lib/check/explain/message';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { createSimulator } from '@/lib/simulator/simulator';
import { CliFailure, EXIT_NO } from '../failure';
import { readConfig } from '../io/read-config';
import {
  type SimulationOptions,
  loadAsSeed,
  parseDataset,
  readText,
  requireDataForSeed,
} from '../io/read-dataset';
import { STANDARD_INPUT, readInput } from '../io/read-input';
import { formatExplained } from '../output/explanation-text';
import { print, printMessage } from '../output/terminal';

export interface ExplainOptions extends Omit<SimulationOptions, 'config'> {
  readonly config?: string;
  readonly format: 'text' | 'json';
}

/** A log may hold any bytes, so what cannot be decoded is replaced, not refused. */
async function readPaste(path: string): Promise<string> {
  const bytes = await readInput(path, MAX_PASTE_BYTES);
  if (bytes[0] === 0x1f && bytes[1] === 0x8b)
    throw new CliFailure(
      `${path} is compressed. Give its text, as with: zcat FILE | slapd-console explain -`,
    );
  // PowerShell redirects output as UTF-16.
  const encoding = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0] ?? 0];
  return new TextDecoder(encoding).decode(bytes);
}

/** A configuration that slapd refuses is welcome here, since the message is likely about it. */
async function readSite({ config: path, data, seed, target: release }: ExplainOptions): Promise<Site> {
  requireDataForSeed({ data, seed });
  if (path === undefined) {
    if (data !== undefined) throw new CliFailure('--data needs --config.');
    return { release };
  }
  const config = await readConfig(path, release);
  if (whySlapdRefuses(config)) return { release, config };
  if (data === undefined) return { release, config, simulator: createSimulator(config) };
  const dataset = parseDataset(data, await readText(data), config.schema);
  const simulator = createSimulator(config, seed ? loadAsSeed(data, config, dataset) : dataset);
  return { release, config, simulator };
}

export async function printExplanation(input: string, options: ExplainOptions): Promise<void> {
  if ([input, options.config, options.data].filter((path) => path === STANDARD_INPUT).length > 1)
    throw new CliFailure('Only one of the text, --config and --data can be standard input.');
  const isFile = input === STANDARD_INPUT || existsSync(input);
  const explained = explain(isFile ? await readPaste(input) : input, await readSite(options));
  await print(options.format === 'json' ? `${JSON.stringify(explained)}\n` : formatExplained(explained));
  if (explained.explanations.length > 0) return;
  if (!isFile && /^\S+$/.test(input)) printMessage('No file has that name, so it was taken as the text.');
  process.exitCode = EXIT_NO;
}
