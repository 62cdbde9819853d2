// The table of rights, cut into parts that each fit the width of a page. Conditions become footnotes.
import { valueAt } from '@/lib/base/memo';
import type { Grant, GrantTable, ReviewColumn } from '../grants/types';
import { type GrantsAt, cellsOf } from './cells';
import { type Markup, markup } from './markup';
import { UNUSED, limitsOf, shortBranchNames, unusedWords } from './words';

const MAX_COLUMNS = 12;

function toneOf({ levels, undetermined }: Grant): string {
  if (undetermined !== undefined) return 'undetermined';
  if (levels.includes('manage')) return 'manage';
  if (levels.some((level) => ['write', 'add', 'delete'].includes(level))) return 'write';
  return levels.includes('read') ? 'read' : 'quiet';
}

function grantMarkup(grant: Grant, footnotes: Map<string, number>): Markup {
  const unused = unusedWords(grant);
  const isUnused = unused === UNUSED;
  const remarks = [
    ...(grant.undetermined === undefined ? [] : [`undetermined: ${grant.undetermined}`]),
    ...limitsOf(grant),
    ...(unused && !isUnused ? [unused] : []),
  ];
  const numbers = remarks.map((remark) => valueAt(footnotes, remark, () => footnotes.size + 1));
  const access = grant.undetermined === undefined ? grant.access : '?';
  return markup`<div title="${[grant.access, ...remarks].join('; ')}"><b class="${toneOf(grant)}">${access}</b>${
    isUnused && '°'
  }${numbers.length > 0 && markup`<wbr><sup>${numbers.sort((a, b) => a - b).join(', ')}</sup>`}</div>`;
}

function part(table: GrantTable, columns: readonly ReviewColumn[], grantsAt: GrantsAt): Markup {
  const branchOf = shortBranchNames(table.columns);
  const footnotes = new Map<string, number>();
  const headings = columns.map(
    ({ label, branch }) =>
      markup`<th scope="col"><div>${label}<br><small>in ${branchOf(branch)}</small></div></th>`,
  );
  const rows = table.rows
    .map(({ id, label }) => ({ label, cells: columns.map((column) => grantsAt(id, column.id)) }))
    .filter(({ cells }) => cells.some((grants) => grants.length > 0));
  const lines = rows.map(({ label, cells }) => {
    const contents = cells.map((grants) => grants.map((grant) => grantMarkup(grant, footnotes)));
    return markup`<tr><th scope="row">${label}</th>${contents.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
  });
  const hasUnused = rows.some(({ cells }) => cells.flat().some((grant) => unusedWords(grant) === UNUSED));
  const notes = [
    ...(hasUnused ? [markup`<span>° ${UNUSED}</span> `] : []),
    ...[...footnotes].map(([note, number]) => markup`<span><b>${number}</b> ${note}</span> `),
  ];
  return markup`<div class="table"><table><col>
<thead><tr><th scope="col">Who</th>${headings}</tr></thead>
<tbody>${lines}</tbody></table>
<p class="footnotes">${notes}</p></div>\n`;
}

/** The parts for some of the table's columns. Each leaves out the rows that are empty in it. */
export function tableParts(table: GrantTable, columns: readonly ReviewColumn[]): Markup[] {
  const grantsAt = cellsOf(table.grants);
  const count = Math.ceil(columns.length / MAX_COLUMNS);
  const start = (index: number): number => Math.ceil((index * columns.length) / count);
  return Array.from({ length: count }, (_, index) =>
    part(table, columns.slice(start(index), start(index + 1)), grantsAt),
  );
}
