// Files that slapd cannot read because of how they were saved.
import { isMixed } from '@/lib/ldap/decode';
import { STRAY_MARK } from '@/lib/ldap/stray-bytes';
import type { Diagnostic, Fix } from '../diagnostic';
import type { Config } from '../model/types';
import { isAtLeast } from '../release';
import type { SourceFile } from '../source';
import type { Directive } from '../syntax/types';
import type { ConfigBuilder } from './builder';

function saveAsUtf8Fix(path: string, safe: boolean): Fix[] {
  return [{ title: 'Save as UTF-8 without a byte-order mark', safe, edits: [], saveAsUtf8: path }];
}

const STRAY_BYTE =
  'The underlined character is saved as Latin-1 or Windows-1252, unlike the rest of this file.';
const LDIF_COMMENT_OR_STRAY = new RegExp(`^#.*(?:\\r?\\n .*)*|.${STRAY_MARK}`, 'gm');

function checkStrayBytesInLdif(builder: ConfigBuilder, { path, text }: SourceFile): void {
  const stray = [...text.matchAll(LDIF_COMMENT_OR_STRAY)].find(([found]) => !found.startsWith('#'));
  if (!stray) return;
  const span = { file: path, start: stray.index, end: stray.index + stray[0].length };
  builder.warn(
    'file-encoding',
    span,
    `${STRAY_BYTE} slapd takes only UTF-8 in most values.`,
    saveAsUtf8Fix(path, false),
  );
}

export function checkEncoding(builder: ConfigBuilder, file: SourceFile): void {
  const { path, text, encoding } = file;
  if (isMixed(encoding) && builder.format === 'cn-config') checkStrayBytesInLdif(builder, file);
  const isUtf16 = encoding.startsWith('utf-16');
  if (!isUtf16 && !encoding.endsWith('-bom')) return;
  const span = { file: path, start: 0, end: Math.min(1, text.length) };
  const cause = isUtf16 ? 'is saved as UTF-16' : 'begins with a byte-order mark';
  // An LDIF is often an export that is only read, and old releases skip the first line.
  const isFatal = builder.format === 'slapd.conf' && (isUtf16 || isAtLeast(builder.release, '2.4'));
  const report = isFatal ? builder.error : builder.warn;
  report(
    'file-encoding',
    span,
    `This file ${cause}, which slapd cannot read.`,
    saveAsUtf8Fix(path, !isMixed(encoding)),
  );
}

const NOT_ASCII = /[^\0-\x7f]/;
const HOLDS_DN = /^(?!credentials=|text=|[^=]*regex[^=]*=)(?:[\w./-]+[=:])?[a-z]+=/i;

/** slapd passes bytes through, except in a DN, which must be UTF-8. */
export function checkLegacyText(
  builder: ConfigBuilder,
  { encoding }: SourceFile,
  { args, span }: Directive,
  isSecret: boolean,
): void {
  const isLatin1 = encoding === 'windows-1252';
  if (!isLatin1 && !isMixed(encoding)) return;
  const word = args.find(({ value }) => (isLatin1 ? NOT_ASCII.test(value) : value.includes(STRAY_MARK)));
  if (!word) return;
  const isDn = !isSecret && HOLDS_DN.test(word.value) && !/^[\w.]+=.*[$^*]/.test(word.value);
  const consequence = isDn
    ? 'slapd takes only UTF-8 in a DN.'
    : 'slapd keeps these bytes, which clients that use UTF-8 will not match.';
  const report = isDn ? builder.error : builder.warn;
  report(
    'file-encoding',
    word.span,
    `${isLatin1 ? 'This file is saved as Latin-1 or Windows-1252.' : STRAY_BYTE} ${consequence}`,
    saveAsUtf8Fix(span.file, false),
  );
}

/** Whether a diagnostic is about a stray byte in a value. Unlike other faults of encoding, that spoils the value. */
export function isAboutStrayByte({ files }: Config, { code, span }: Diagnostic<string>): boolean {
  const file = code === 'file-encoding' ? files.find(({ path }) => path === span.file) : undefined;
  return !!file && isMixed(file.encoding) && file.text.slice(span.start, span.end).includes(STRAY_MARK);
}
