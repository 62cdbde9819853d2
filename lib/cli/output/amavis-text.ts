import type { Lookup } from '@/lib/amavis/types';
import { colors, printable } from './terminal';

/** A heading, and rows whose cells are lined up. */
function section(title: string, rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map((cell) => printable(cell).replaceAll('\n', '\\n')));
  const widthOf = (column: number): number =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0);
  const widths = (cells[0] ?? []).map((_, column) => widthOf(column));
  const lines = cells.map((row) =>
    `  ${row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join('  ')}`.trimEnd(),
  );
  return `${colors.bold(title)}\n${(lines.length > 0 ? lines : ['  none']).join('\n')}\n`;
}

function outcomeOf({ entries, winners, local, sender, bannedRules }: Lookup): string[] {
  const names = bannedRules.map(({ name, isUnknown }) => (isUnknown ? `${name} (unknown)` : name));
  return [
    section(
      'Entries, best first',
      entries.map(({ dn, rank, rankedBy = 'no address', isTrapped }, at) => [
        `${at + 1}.`,
        dn,
        isTrapped ? `${rankedBy}, which is no key and so ranks first` : `key ${rank + 1}, ${rankedBy}`,
      ]),
    ),
    section(
      'Winning values',
      winners.map(({ attribute, values, dn }) => [attribute, values.join(', '), `from ${dn}`]),
    ),
    section('Outcome', [
      ['Recipient', `${local.isLocal ? 'local' : 'not local'}. ${local.reason}`],
      ...(sender ? [['Sender', `${sender.verdict}. ${sender.reason}`]] : []),
      ['Banned rules', names.join(', ')],
    ]),
  ];
}

export function formatLookup(lookup: Lookup): string {
  const { query, as, failure, warnings, assumptions = [] } = lookup;
  const notes = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0
      ? [
          section(
            title,
            lines.map((line) => [line]),
          ),
        ]
      : [];
  return [
    section(
      'Keys, in order',
      query.keys.map(({ text, meaning }, at) => [`${at + 1}.`, text || '""', meaning]),
    ),
    section('Search', [
      ['base', query.base || '""'],
      ['scope', query.scope],
      ['filter', query.filter],
      ['as', as === undefined ? 'nobody in particular: no access rules or limits apply' : as || 'anonymous'],
    ]),
    ...(failure ? [] : outcomeOf(lookup)),
    ...notes(
      'Warnings',
      warnings.map(({ message }) => message),
    ),
    ...notes('Notes', assumptions),
  ].join('\n');
}
