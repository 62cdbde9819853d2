import { csvLines } from '@/lib/base/csv';
import { formatLdifLine } from '@/lib/ldap/ldif/write';
import { limitAmong, limitsAdvice } from '@/lib/ldap/limits-line';
import { toBase64 } from '@/lib/ldap/value';
import type { RawEntry, SearchResult } from '../connection/types';
import { gapsOf } from './listing';

export interface ExportFormat {
  readonly head: string;
  readonly entries: (entries: readonly RawEntry[]) => string;
  /** Says in the file itself that entries are missing. */
  readonly gap: (sentence: string, code: number) => string;
}

function ldifRecord({ dn, attributes }: RawEntry): string {
  let record = formatLdifLine('dn', dn);
  for (const { name, values } of attributes)
    for (const value of values) record += formatLdifLine(name, value);
  return `${record}\n`;
}

export const LDIF_FORMAT: ExportFormat = {
  head: 'version: 1\n\n',
  entries: (entries) => entries.map(ldifRecord).join(''),
  // ldapsearch's form, which the dataset loader knows.
  gap: (sentence, code) => `# result: ${code} ${sentence.replace(/\s/g, ' ')}\n\n`,
};

/** `cell` picks a column's values from an entry. */
export function csvFormat(
  columns: readonly string[],
  cell: (entry: RawEntry, column: string) => RawEntry['attributes'][number]['values'],
): ExportFormat {
  const text = (entry: RawEntry, column: string): string =>
    cell(entry, column)
      .map((value) => (typeof value === 'string' ? value : toBase64(value)))
      .join('\n');
  return {
    head: `\uFEFF${csvLines([['dn', ...columns]])}`,
    entries: (entries) =>
      csvLines(entries.map((entry) => [entry.dn, ...columns.map((column) => text(entry, column))])),
    gap: (sentence) => csvLines([[`INCOMPLETE: ${sentence}`, ...columns.map(() => '')]]),
  };
}

/** With the `identity` that searched, a limit is followed by the setting that lifts it. */
export function formatPage(page: SearchResult, format: ExportFormat, identity?: string): string {
  const gaps = gapsOf(page).map((sentence) => {
    const limit = limitAmong([sentence]);
    const advice = limit && identity !== undefined ? ` ${limitsAdvice(identity, limit)}` : '';
    return format.gap(sentence + advice, page.result.code);
  });
  return format.entries(page.entries) + gaps.join('');
}

/** Asks for the next page before the last is handed on, so that the server works while we format. */
export async function* readAhead<T>(source: AsyncIterator<T>): AsyncGenerator<T> {
  for (let step = await source.next(); !step.done;) {
    const next = source.next();
    // If the consumer stops here, nobody awaits this promise, and its rejection must not go unhandled.
    next.catch(() => undefined);
    yield step.value;
    step = await next;
  }
}
