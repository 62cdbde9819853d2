// Comments that turn warnings off. Errors stay, since slapd would still refuse the file.
import type { Diagnostic, Fix } from '@/lib/config/diagnostic';
import { insertion } from '@/lib/config/edits';
import type { Config } from '@/lib/config/model/types';
import { type SourceFile, lineBreakOf } from '@/lib/config/source';
import { parseConf } from '@/lib/config/syntax/conf-parser';
import type { Span } from '@/lib/config/syntax/types';

const SILENCER = /^#\s*slapd-console:? ignore(-file)?[ \t]+([\w, \t-]+)/gm;

interface Silence {
  readonly codes: readonly string[];
  readonly start: number;
  readonly end: number;
}

/** The stretches that a comment can stand before: logical lines that are neither blank nor comments. */
function subjects(config: Config, file: SourceFile): Pick<Span, 'start' | 'end'>[] {
  if (config.format === 'slapd.conf')
    return parseConf(file).lines.flatMap(({ kind, extent }) => (kind === 'directive' ? extent : []));
  return [...file.text.matchAll(/^[^#\s].*(?:\r?\n .*)*\r?\n?/gm)].map(({ 0: text, index }) => ({
    start: index,
    end: index + text.length,
  }));
}

function silencesIn(config: Config, file: SourceFile): Silence[] {
  if (!file.text.includes('slapd-console')) return [];
  const following = subjects(config, file);
  return [...file.text.matchAll(SILENCER)].map(({ 1: isWholeFile, 2: list = '', index }) => ({
    codes: list.split(/[,\s]+/),
    start: isWholeFile ? 0 : index,
    end: (!isWholeFile && following.find(({ start }) => start > index)?.end) || Infinity,
  }));
}

export function withoutSilenced(config: Config, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const silences = new Map(config.files.map((file) => [file.path, silencesIn(config, file)]));
  return diagnostics.filter(
    ({ severity, code, span }) =>
      severity === 'error' ||
      !silences
        .get(span.file)
        ?.some(({ codes, start, end }) => start <= span.start && span.start < end && codes.includes(code)),
  );
}

/** Puts the comment above the whole directive, where it can swallow nothing. */
export function silencingFix(config: Config, { severity, code, span }: Diagnostic): Fix | undefined {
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
