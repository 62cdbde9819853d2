// What masking writes in place of a secret, and how such text is recognised again.
import { detectFormat } from './format';
import { lineBreakOf, type SourceFile } from './source';

export const MASK = '********';
/** Stands for a comment, or a whole file, that a viewer does not get. */
export const WITHHELD = '# (hidden from viewers)';
export const UNREAD_FILE = `${WITHHELD} This file could not be read with certainty.\n`;
/** Stands for a value in a rule or a filter, where stars would be wildcards. */
export const HIDDEN_VALUE = 'hidden-from-viewers';
export const MASKED_NOTICE = '# MASKED COPY: secrets were taken out. Never load it into a server.';

const HIDDEN_COMMENT =
  /^# (?:\(hidden from viewers\)|MASKED COPY:|The configuration does not include this file, so only editors)/;
const HIDDEN_SETTING = /^(?!\s*#).*(?:(?<!\*)\*{8}(?!\*)|hidden-from-viewers)/;
/** In a comment, stars that are not a setting's value may be a banner. */
const HIDDEN_IN_COMMENT = /(?:pw|[=:}])\s*"?\*{8}(?!\*)/i;

/** The first line that holds a stand-in. Saved or deployed, it would replace what it stands for. */
export function findMaskedText(text: string): { line: number } | undefined {
  const standIns = [HIDDEN_COMMENT, HIDDEN_SETTING, HIDDEN_IN_COMMENT];
  const at = text.split('\n').findIndex((line) => standIns.some((standIn) => standIn.test(line)));
  return at < 0 ? undefined : { line: at + 1 };
}

/** slapd refuses the first as an unknown directive, and the second as a DN. */
const REFUSED_LINES = { 'slapd.conf': ['this-copy-is-masked'], 'cn-config': ['dn: this copy is masked', ''] };

/**
 * A masked file as it leaves the console: it says that it is masked. If a setting was masked it also begins
 * with a line that slapd refuses, since slapd would take the stars as a password.
 */
export function markedAsMasked(file: SourceFile): SourceFile {
  const { path, text } = file;
  if (!findMaskedText(text)) return file;
  const isForSlapd = !/(^|\/)(expectations\.yaml|amavis-ldap\.conf)$/.test(path);
  const isAltered = isForSlapd && text.split('\n').some((line) => HIDDEN_SETTING.test(line));
  const head = [MASKED_NOTICE, ...(isAltered ? REFUSED_LINES[detectFormat(text)] : [])];
  return { ...file, text: head.map((line) => line + lineBreakOf(text)).join('') + text };
}
