import { loadConfigFromFiles } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import type { Snapshot } from './snapshot';

export function loadSnapshot({ files, mainPath, release }: Snapshot): Config {
  return loadConfigFromFiles(files, mainPath, release);
}
