// Comments that turn warnings off. Errors stay, since slapd would still refuse the file.
import { countLeading } from '@/lib/base/bisect';
import type { Fix } from '@/lib/config/diagnostic';
import { insertion } from '@/lib/config/edits';
import type { Config } from '@/lib/config/model/types';
import { type SourceFile, lineBreakOf } from '@/lib/config/source';
import { parseConf } from '@/lib/config/syntax/conf-parser';
import type { Span } from '@/lib/config/syntax/types';
import { CODES, type CheckDiagnostic } from './codes';

const SILENCING_COMMENT = /^#\s*slapd-console:? ignore(-file)?[ \t]+([\w, \t-]+)/gm;

/** Whether a comment does nothing but silence codes that exist. */
export function isPureSilencing(comment: string): boolean {
  const [{ 0: head = '', 2: list = '' } = []] = comment.matchAll(SILENCING_COMMENT);
  return head === comment && list.match(/[\w-]+/g)?.every((code) => Object.hasOwn(CODES, code)) === true;
}

type TextRange = Pick<Span, 'start' | 'end'>;

/** The ranges that a silencing comment can apply to: logical lines that are neither blank nor comments. */
function directiveRanges(config: Config, file: SourceFile): TextRange[] {
  if (config.format === 'slapd.conf')
    return parseConf(file).lines.flatMap(({ kind, extent }) => (kind === 'directive' ? extent : []));
  return [...file.text.matchAll(/^[^#\s].*(?:\r?\n .*)*\r?\n?/gm)].map(({ 0: text, index }) => ({
    start: index,
    end: index + text.length,
  }));
}

/** For each code, the ranges in which it is silenced, sorted by both start and end. */
function silencesIn(config: Config, file: SourceFile): Map<string, TextRange[]> {
  const silences = new Map<string, TextRange[]>();
  if (!file.text.includes('slapd-console')) return silences;
  const following = directiveRanges(config, file);
  for (const { 1: isWholeFile, 2: list = '', index } of file.text.matchAll(SILENCING_COMMENT)) {
    const end = following[countLeading(following, ({ start }) => start <= index)]?.end ?? Infinity;
    for (const code of list.split(/[,\s]+/)) {
      const ranges = silences.get(code) ?? [];
      if (ranges.at(-1)?.end !== Infinity) ranges.push({ start: index, end });
      silences.set(code, isWholeFile ? [{ start: 0, end: Infinity }] : ranges);
    }
  }
  return silences;
}

export function withoutSilenced(config: Config, diagnostics: readonly CheckDiagnostic[]): CheckDiagnostic[] {
  const silences = new Map(config.files.map((file) => [file.path, silencesIn(config, file)]));
  return diagnostics.filter(({ severity, code, span }) => {
    const ranges = silences.get(span.file)?.get(code) ?? [];
    const last = ranges[countLeading(ranges, ({ start }) => start <= span.start) - 1];
    return severity === 'error' || !last || last.end <= span.start;
  });
}

/**
 * A fix that silences a warning. The comment goes above the whole directive, where it cannot swallow a
 * continuation line.
 */
export function silencingFix(config: Config, { severity, code, span }: CheckDiagnostic): Fix | undefined {
  const file = config.files.find(({ path }) => path === span.file);
  if (!file || severity === 'error') return undefined;
  const starts =
    config.format === 'slapd.conf'
      ? parseConf(file).lines.map(({ extent }) => extent)
      : directiveRanges(config, file);
  const start = starts.findLast(
    (line) => line.start <= span.start && !/\s/.test(file.text.charAt(line.start)),
  )?.start;
  if (start === undefined) return undefined;
  const comment = `# slapd-console ignore ${code}${lineBreakOf(file.text)}`;
  return { title: `Ignore ${code} here`, safe: false, edits: [insertion(file.path, start, comment)] };
}
