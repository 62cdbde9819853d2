import { onTestFinished } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { hostCaller, type Caller } from '@/lib/services/auth/caller';
import { createContext } from '@/lib/services/context';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { SlapdFolder } from './slapd';

/** The services on a new store that ends with the test, or on an existing one, as a second process would be. */
export async function openConsole(dataDir?: string): Promise<Caller> {
  const folder = new SlapdFolder();
  const context = await createContext(dataDir ?? folder.path);
  onTestFinished(async () => {
    await context.db.$disconnect();
    folder.remove();
  });
  return hostCaller(context);
}

/** The first file is the main one. */
export function snapshotOf(texts: Record<string, string>): Snapshot {
  const files = Object.entries(texts).map(([path, text]) => sourceFromText(path, text));
  return { mainPath: files[0]?.path ?? '', release: '2.6', files };
}
