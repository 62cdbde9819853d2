// Comments that turn warnings off. Errors stay, since slapd would still refuse the file.
import { countLeading } from '@/lib/base/bisect';
import type { Fix } from '@/lib/config/diagnostic';
import { insertion } from '@/lib/config/edits';
import type { Config } from '@/lib/config/model/types';
import { type SourceFile, lineBreakOf } from '@/lib/config/source';
import { parseConf } from '@/lib/config/syntax/conf-parser';
import type { Span } from '@/lib/config/syntax/types';
import type { CheckDiagnostic } from './codes';

const SILENCER = /^#\s*slapd-console:? ignore(-file)?[ \t]+([\w, \t-]+)/gm;

type Stretch = Pick<Span, 'start' | 'end'>;

/** The stretches that a comment can stand before: logical lines that are neither blank nor comments. */
function subjects(config: Config, file: SourceFile): Stretch[] {
  if (config.format === 'slapd.conf')
    return parseConf(file).lines.flatMap(({ kind, extent }) => (kind === 'directive' ? extent : []));
  return [...file.text.matchAll(/^[^#\s].*(?:\r?\n .*)*\r?\n?/gm)].map(({ 0: text, index }) => ({
    start: index,
    end: index + text.length,
  }));
}

/** For each code, where it is turned off. Starts and ends both rise. */
function silencesIn(config: Config, file: SourceFile): Map<string, Stretch[]> {
  const silences = new Map<string, Stretch[]>();
  if (!file.text.includes('slapd-console')) return silences;
  const following = subjects(config, file);
  for (const { 1: isWholeFile, 2: list = '', index } of file.text.matchAll(SILENCER)) {
    const end = following[countLeading(following, ({ start }) => start <= index)]?.end ?? Infinity;
    for (const code of list.split(/[,\s]+/)) {
      const stretches = silences.get(code) ?? [];
      if (stretches.at(-1)?.end !== Infinity) stretches.push({ start: index, end });
      silences.set(code, isWholeFile ? [{ start: 0, end: Infinity }] : stretches);
    }
  }
  return silences;
}

export function withoutSilenced(config: Config, diagnostics: readonly CheckDiagnostic[]): CheckDiagnostic[] {
  const silences = new Map(config.files.map((file) => [file.path, silencesIn(config, file)]));
  return diagnostics.filter(({ severity, code, span }) => {
    const stretches = silences.get(span.file)?.get(code) ?? [];
    const last = stretches[countLeading(stretches, ({ start }) => start <= span.start) - 1];
    return severity === 'error' || !last || last.end <= span.start;
  });
}

/** Puts the comment above the whole directive, where it can swallow nothing. */
export function silencingFix(config: Config, { severity, code, span }: CheckDiagnostic): Fix | undefined {
  const file = config.files.find(({ path }) => path === span.file);
  if (!file || severity === 'error') return undefined;
  const starts =
    config.format === 'slapd.conf'
      ? parseConf(file).lines.map(({ extent }) => extent)
      : subjects(config, file);
  const start = starts.findLast(
    (line) => line.start <= span.start && !/\s/.test(file.text.charAt(line.start)),
  )?.start;
  if (start === undefined) return undefined;
  const comment = `# slapd-console ignore ${code}${lineBreakOf(file.text)}`;
  return { title: `Ignore ${code} here`, safe: false, edits: [insertion(file.path, start, comment)] };
}
