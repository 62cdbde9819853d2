// Files that slapd cannot read because of how they were saved.
import type { Fix } from '../diagnostic';
import { isAtLeast } from '../release';
import type { SourceFile } from '../source';
import type { Directive } from '../syntax/types';
import type { ConfigBuilder } from './builder';

function saveAsUtf8Fix(path: string, safe: boolean): Fix[] {
  return [{ title: 'Save as UTF-8 without a byte-order mark', safe, edits: [], saveAsUtf8: path }];
}

export function checkEncoding(builder: ConfigBuilder, { path, text, encoding }: SourceFile): void {
  if (encoding === 'utf-8' || encoding === 'windows-1252') return;
  const span = { file: path, start: 0, end: Math.min(1, text.length) };
  const cause = encoding === 'utf-8-bom' ? 'begins with a byte-order mark' : 'is saved as UTF-16';
  // An LDIF is often an export that is only read, and old releases skip the first line.
  const isFatal =
    builder.format === 'slapd.conf' && (encoding !== 'utf-8-bom' || isAtLeast(builder.release, '2.4'));
  const report = isFatal ? builder.error : builder.warn;
  report('file-encoding', span, `This file ${cause}, which slapd cannot read.`, saveAsUtf8Fix(path, true));
}

const NOT_ASCII = /[^\0-\x7f]/;
const HOLDS_DN = /^(?!credentials=|text=|[^=]*regex[^=]*=)(?:[\w./-]+[=:])?[a-z]+=/i;

/** slapd passes bytes through, except in a DN, which must be UTF-8. */
export function checkLegacyText(builder: ConfigBuilder, { args, span }: Directive, isSecret: boolean): void {
  const word = args.find(({ value }) => NOT_ASCII.test(value));
  if (!word) return;
  const isDn = !isSecret && HOLDS_DN.test(word.value) && !/^[\w.]+=.*[$^*]/.test(word.value);
  const consequence = isDn
    ? 'slapd takes only UTF-8 in a DN.'
    : 'slapd keeps these bytes, which clients that use UTF-8 will not match.';
  const report = isDn ? builder.error : builder.warn;
  report(
    'file-encoding',
    word.span,
    `This file is saved as Latin-1 or Windows-1252. ${consequence}`,
    saveAsUtf8Fix(span.file, false),
  );
}
