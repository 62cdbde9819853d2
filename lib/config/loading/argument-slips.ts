// Slips in a directive's arguments whose own errors would mislead.
import type { CatalogEntry } from '../catalog/types';
import type { Diagnostic } from '../diagnostic';
import type { Directive, Span, Word } from '../syntax/types';
import type { ConfigBuilder } from './builder';

type Slip = Pick<Diagnostic, 'message' | 'span' | 'fixes'>;

function gapBetween({ span: before }: Word, { span: after }: Word): Span {
  return { file: before.file, start: before.end, end: after.start };
}

/** Quotes and base64 leave no plain white space to remove. */
function isBlank({ files }: ConfigBuilder, { file, start, end }: Span): boolean {
  return /^\s+$/.test(files.get(file)?.text.slice(start, end) ?? '');
}

function repeatedKeyword(
  builder: ConfigBuilder,
  { keyword, args }: Directive,
  entry: CatalogEntry,
): Slip | undefined {
  const [first, second] = args;
  if (builder.format !== 'cn-config' || !first || !second) return undefined;
  if (first.value.toLowerCase() !== entry.name.toLowerCase()) return undefined;
  const start = entry.name === 'access' ? ' It starts with "to".' : '';
  const edits = [{ span: { ...first.span, end: second.span.start }, text: '' }];
  return {
    span: first.span,
    message: `"${first.value}" is the keyword of slapd.conf, which a value of ${keyword.value} leaves out.${start}`,
    ...(isBlank(builder, gapBetween(first, second)) && {
      fixes: [{ title: `Remove ${first.value}`, safe: false, edits }],
    }),
  };
}

/** Only for lists. In a DN or a password, the space may be meant. */
function spacedList(builder: ConfigBuilder, { args }: Directive, { usage }: CatalogEntry): Slip | undefined {
  if (!/<attributes>|>,|,\.\.\./.test(usage)) return undefined;
  const splits = args.flatMap((word, at) => {
    const next = args[at + 1];
    return next && (word.value.endsWith(',') || next.value.startsWith(','))
      ? { word, gap: gapBetween(word, next) }
      : [];
  });
  const [first] = splits;
  if (!first) return undefined;
  const edits = splits.map(({ gap }) => ({ span: gap, text: '' }));
  return {
    span: first.word.span,
    message: 'A space ends a list. Remove the space beside the comma.',
    ...(splits.every(({ gap }) => isBlank(builder, gap)) && {
      fixes: [{ title: 'Remove the space', safe: false, edits }],
    }),
  };
}

/** Puts a slip in place of the errors that reading the directive has reported, from the index `from` on. */
export function blameSlip(
  builder: ConfigBuilder,
  directive: Directive,
  entry: CatalogEntry,
  from: number,
): void {
  const { diagnostics } = builder;
  if (diagnostics.length === from || builder.hasGivenUp) return;
  const error = diagnostics.slice(from).find(({ severity }) => severity === 'error');
  const slip = error && (repeatedKeyword(builder, directive, entry) ?? spacedList(builder, directive, entry));
  if (error && slip) diagnostics.splice(from, Infinity, { code: error.code, severity: 'error', ...slip });
}
