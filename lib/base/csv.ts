import { stringify } from 'csv-stringify/browser/esm/sync';

/** A cell such as `=wx` gets a leading apostrophe, so that a spreadsheet does not take it for a formula. */
export function csvLines(rows: readonly (readonly string[])[]): string {
  return stringify([...rows], {
    quoted: true,
    escape_formulas: true,
    record_delimiter: 'windows',
  });
}
