import { type Fix, replacement } from '@/lib/config/diagnostic';
import type { Config } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { Selector } from './selectors';

/** Whether a DN holds a `$1` that slapd would fill in, if the style had `expand`. */
export function hasReference({ dn, canExpand }: Extract<Selector, { kind: 'plain-dn' }>): boolean {
  return canExpand && /\$[\d{]/.test(dn);
}

/** What is written before the `=`, such as `dn.exact` or `group`. */
export function keywordAt(config: Config, span: Span): string {
  return /^[^=]*/.exec(config.textOf(span))?.[0] ?? '';
}

/** A fix that gives the `keyword` at the start of `span` another style, such as `.regex`. */
export function changeStyleFix(keyword: string, span: Span, style: string): Fix {
  return replacement(
    `Use ${style}`,
    { ...span, end: span.start + keyword.length },
    keyword.replace(/\.(exact|base|one|sub|children)\w*$/i, '') + style,
  );
}
