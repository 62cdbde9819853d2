import { stringify } from 'csv-stringify/browser/esm/sync';
import type { Matrix } from './matrix';
import type { WhoCan } from './who-can';

/** A cell such as `=wx` gets a leading apostrophe, so that a spreadsheet does not take it for a formula. */
export function csvLines(rows: readonly (readonly string[])[]): string {
  return stringify([...rows], {
    quoted: true,
    escape_formulas: true,
    record_delimiter: 'windows',
  });
}

function toCsv(rows: readonly (readonly string[])[]): string {
  return `\uFEFF${csvLines(rows)}`;
}

export function matrixCsv({ columns, rows }: Matrix): string {
  const lines = rows.flatMap(({ dns, cells }) => {
    const expanded = columns.flatMap(({ attributes }, index) => attributes.map(() => cells[index] ?? ''));
    return dns.map((dn) => [dn || 'anonymous', ...expanded]);
  });
  return toCsv([['identity', ...columns.flatMap(({ attributes }) => attributes)], ...lines]);
}

export function whoCanCsv({ groups }: WhoCan): string {
  const lines = groups.flatMap(({ dns, verdict, access = '', reason }) =>
    dns.map((dn) => [dn || 'anonymous', verdict, access, reason]),
  );
  return toCsv([['identity', 'verdict', 'access', 'reason'], ...lines]);
}
