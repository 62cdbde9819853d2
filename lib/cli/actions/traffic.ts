import { indexAdvice } from '@/lib/analysis/indexes/advice';
import type { IndexAdvice } from '@/lib/analysis/indexes/types';
import type { Release } from '@/lib/config/release';
import { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { NO_REQUESTS } from '@/lib/traffic/read-logs';
import { EXIT_NO } from '../failure';
import { readValidConfig } from '../io/read-dataset';
import { requireOneStandardInput } from '../io/read-input';
import { readAnyTraffic, secretsOf } from '../io/read-log';
import { print, printable, printMessage } from '../output/terminal';
import { trafficAsText } from '../output/traffic-text';

export interface TrafficOptions {
  readonly config?: string;
  readonly format: 'text' | 'json' | 'digest';
  readonly target: Release;
}

/** A report holds no logged values. `indexes` has only the lines that slapd takes beside the existing ones. */
function asJson(traffic: Traffic, advice: IndexAdvice | undefined): object {
  const clients = traffic.clients.map((client) => ({
    ...client,
    shapes: client.shapes.map((shape) => ({ ...shape, samples: undefined })),
  }));
  return {
    ...traffic,
    clients,
    ...(advice && {
      indexes: [...new Set(advice.indexes.filter(({ replaces }) => !replaces).map(({ line }) => line))],
      advisedIndexes: advice.indexes,
      unindexedSearches: advice.searches.map((search) => ({ ...search, fix: undefined })),
      unusedIndexes: advice.unused,
    }),
  };
}

export async function reportTraffic(paths: readonly string[], options: TrafficOptions): Promise<void> {
  requireOneStandardInput(...paths, options.config);
  const config =
    options.config === undefined ? undefined : await readValidConfig(options.config, options.target);
  const traffic = await readAnyTraffic(paths, { isSecret: config && secretsOf(config) });
  const isEmpty = traffic.requests === 0;
  if (isEmpty) {
    printMessage(NO_REQUESTS);
    process.exitCode = EXIT_NO;
  }
  const advice = config && indexAdvice(new SimulatedServer(config), traffic);
  if (options.format === 'text')
    return print(printable(trafficAsText(traffic, isEmpty ? undefined : advice)));
  for (const { line, replaces } of options.format === 'json' ? (advice?.indexes ?? []) : [])
    if (replaces)
      printMessage(
        printable(
          `note: "${line}" must take its attribute out of ${replaces.file}:${replaces.line}, so it is only in advisedIndexes.`,
        ),
      );
  await print(`${JSON.stringify(options.format === 'json' ? asJson(traffic, advice) : traffic)}\n`);
}
