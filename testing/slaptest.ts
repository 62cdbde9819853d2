// Realistic configurations, and slaptest as the judge of what the checker says about them.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { loadConfigFromText } from '@/lib/config/load';
import { type Release, isAtLeast } from '@/lib/config/release';
import { sourceFromText } from '@/lib/config/source';
import { parseConf } from '@/lib/config/syntax/conf-parser';
import { run } from './process';
import { RELEASE, SCHEMA_DIR } from './release';
import { type SlapdFolder, configPreamble } from './slapd';

export const REALISTIC_CONFIGS = ['provider', 'replica', 'proxy', 'overlays'];

/**
 * The lines between `#if 2.5` and `#end` are for that release and later, and those after `#else` for earlier ones.
 * Those are comments in the file, so that it is valid as it stands for the newest release.
 */
function forRelease(text: string): string {
  return text.replace(
    /^#if (\S+)\n(.*?)(?:^#else\n(.*?))?^#end\n/gms,
    (_all, since: Release, newer: string, older = '') =>
      isAtLeast(RELEASE, since) ? newer : String(older).replace(/^#/gm, ''),
  );
}

export const PREAMBLE = configPreamble(['core', 'cosine', 'inetorgperson', 'nis', 'dyngroup'], []);

/** One of the files in testing/configs, with a folder of its own for each database. */
export function realisticConfig(name: string, folder: SlapdFolder): string {
  let count = 0;
  const text = readFileSync(new URL(`configs/${name}.conf`, import.meta.url), 'utf8');
  return (
    PREAMBLE +
    forRelease(text)
      .replaceAll('@SCHEMA@', SCHEMA_DIR)
      .replaceAll('@DATA@', () => folder.directory(`${name}-${count++}`))
  );
}

export interface Disagreement {
  readonly slapd: string;
  readonly ours: string;
}

let fileCount = 0;

/** Undefined if we and `slaptest -u` agree on whether a text is refused, and at which directive. */
export async function compareWithSlaptest(
  text: string,
  folder: SlapdFolder,
): Promise<Disagreement | undefined> {
  const path = folder.write(`case-${fileCount++ % 64}.conf`, text);
  const { status, stderr } = await run('slaptest', ['-u', '-f', path], { cwd: folder.path });
  const config = loadConfigFromText(text, RELEASE);
  const [error] = config.diagnostics.filter(({ severity }) => severity === 'error');
  const disagreement = {
    slapd: stderr.trim().slice(0, 300),
    ours: error ? `${config.locate(error.span).line}: ${error.message}` : 'accepted',
  };
  if ((status === 0) !== !error) return disagreement;
  // slaptest names the last physical line of the directive, and no line for some faults.
  const named = [
    ...stderr.matchAll(/\.conf: line (\d+):(?!.*(warning|obsolete|deprecated|not selected))/gi),
  ].at(-1)?.[1];
  if (!error || named === undefined) return undefined;
  const line = parseConf(sourceFromText(error.span.file, text)).lines.find(
    ({ extent }) => extent.end > error.span.start,
  );
  const place = line && config.locate({ ...line.extent, end: line.extent.end - 1 });
  // An earlier line may only have drawn a remark, and then the fault itself has no line.
  return place && Number(named) <= place.endLine && (Number(named) >= place.line || !/<|unknown/.test(stderr))
    ? undefined
    : disagreement;
}

/** Runs `work` on every item, on all cores. */
export async function forEachInParallel<T>(
  items: readonly T[],
  work: (item: T) => Promise<void>,
): Promise<void> {
  const queue = items.values();
  const worker = async (): Promise<void> => {
    for (const item of queue) await work(item);
  };
  await Promise.all(Array.from({ length: Math.min(availableParallelism() + 1, 16) }, worker));
}
