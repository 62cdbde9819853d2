// A review as one table for a spreadsheet. `kind` says what each line is.
import { countOf } from '@/lib/base/plural';
import { baseName } from '@/lib/config/source';
import { type QuotedLine, cite } from '../../impact/markup';
import type { ComparedReview } from '../since';
import type { Way } from '../ways/types';
import { UNLISTED } from './cells';
import { csvWithProvenance, dateWords } from './provenance';
import { branchName, fullName } from './words';

const HEADER = [
  'kind',
  'who',
  'branch',
  'what',
  'sensitive',
  'access',
  'conditions',
  'entries',
  'unused',
  'status',
  'detail',
  'rule',
  'identities',
  'attributes',
  'id',
] as const;

type Line = Partial<Record<(typeof HEADER)[number], string>>;

/** Excel cuts a cell off at 32,767 characters. */
const MAX_CELL_LENGTH = 32_000;

function identityCell(dns: readonly string[]): string {
  let length = 0;
  const cut = dns.findIndex((dn) => (length += dn.length + 2) > MAX_CELL_LENGTH);
  if (cut < 0) return dns.map(fullName).join('; ');
  const rest = countOf(dns.length - cut, 'more', 'more');
  return `${identityCell(dns.slice(0, cut))}; and ${rest}, which the JSON lists`;
}

function ruleCell(lines: readonly (QuotedLine | undefined)[]): string {
  return lines.flatMap((line) => (line ? cite({ ...line, file: baseName(line.file) }) : [])).join('; ');
}

function grantLines({ rows, columns, grants }: ComparedReview): Line[] {
  const rowsById = new Map(rows.map((row) => [row.id, row]));
  const columnsById = new Map(columns.map((column) => [column.id, column]));
  return grants.map((grant) => {
    const [row, column] = [rowsById.get(grant.row), columnsById.get(grant.column)];
    return {
      kind: 'grant',
      who: row?.label,
      branch: column && branchName(column.branch),
      what: column?.label,
      sensitive: column?.isSensitive ? 'yes' : 'no',
      access: grant.access,
      conditions: [...grant.conditions, ...(grant.identities ? ['only these identities'] : [])].join('; '),
      entries: String(grant.entryCount),
      unused: grant.unusedLevels?.join(' '),
      detail: grant.undetermined,
      rule: ruleCell(grant.lines),
      identities: identityCell(grant.identities ?? row?.identities ?? []),
      attributes: column?.attributes.join(' '),
    };
  });
}

function wayLine({ id, from, identities, sentence, risk, steps, gains, accepted }: Way): Line {
  return {
    kind: 'way',
    who: fullName(from),
    branch: branchName(gains.entry),
    what: gains.attribute,
    access: gains.level,
    status: accepted ? `accepted: ${accepted.reason}` : `open, ${risk} risk`,
    detail: sentence,
    rule: ruleCell(steps.map(({ line }) => line)),
    identities: identityCell(identities),
    id,
  };
}

function changeLines({ since }: ComparedReview): Line[] {
  if (!since) return [];
  const { earlier, summary, changes, notes } = since;
  return [
    { kind: 'since', status: `${earlier.revision}, ${dateWords(earlier.date)}`, detail: summary },
    ...changes.map(({ kind, sentence, identities = [], way }) => ({
      kind: 'change',
      status: kind,
      detail: sentence,
      identities: identityCell(identities),
      id: way,
    })),
    ...notes.map((detail) => ({ kind: 'note', detail })),
  ];
}

export function reviewAsCsv(review: ComparedReview): string {
  const lines: Line[] = [
    { kind: 'summary', detail: review.summary },
    ...changeLines(review),
    ...review.paths.map(wayLine),
    ...review.undeterminedPaths.map((detail) => ({ kind: 'undetermined', detail })),
    ...review.warnings.map(({ attribute, sentence, identities, line }) => ({
      kind: 'warning',
      what: attribute,
      detail: sentence,
      rule: ruleCell([line]),
      identities: identityCell(identities),
    })),
    ...grantLines(review),
    ...[UNLISTED, ...review.notes].map((detail) => ({ kind: 'note', detail })),
  ];
  const cells = lines.map((line) => HEADER.map((name) => line[name] ?? ''));
  return csvWithProvenance(HEADER, cells, review.about);
}
