import { checkConfig } from '@/lib/check/check';
import { fileReport, type FileReport } from '@/lib/check/report';
import { loadConfigFromFiles } from '@/lib/config/load';
import type { Snapshot } from '@/lib/workspace/snapshot';

export function checkSnapshot({ files, mainPath, release }: Snapshot): FileReport {
  const config = loadConfigFromFiles(files, mainPath, release);
  return fileReport(mainPath, config, checkConfig(config));
}
