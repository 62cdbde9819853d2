// A review for a terminal. The table becomes a list by column, which fits any width.
import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { cite } from '../../impact/markup';
import type { ReviewColumn } from '../grants/types';
import type { ComparedReview, ReviewChanges } from '../since';
import { UNLISTED, cellsOf } from './cells';
import { dateWords, provenanceFacts } from './provenance';
import { type OpenWay, listWays } from './way-list';
import {
  STEPS_CAUTION,
  actorWords,
  columnName,
  rowsWithMembers,
  shortNames,
  gainWords,
  grantWords,
  unusedWords,
} from './words';

const NAMED = 10;

function indented(lines: readonly string[], width = 2): string[] {
  return lines.flatMap((line) => line.trimEnd().split('\n')).map((line) => ' '.repeat(width) + line);
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [[title, ...indented(lines)].join('\n')] : [];
}

function wayLines({ way, leadsOnTo }: OpenWay): string[] {
  const { risk, sentence, identities, steps, gains, closing, id } = way;
  const details = [
    `Who: ${shortNames(identities, NAMED)}`,
    ...steps.flatMap((step, index) => [
      `Step ${index + 1}, as ${actorWords(step)}:`,
      ...indented([step.ldif]),
      ...(step.line ? [`Allowed by: ${cite(step.line)}`] : []),
    ]),
    `Gains: ${gainWords(gains)}`,
    ...leadsOnTo.map((next) => `Leads on to: ${next.sentence}`),
    ...(closing
      ? [`To close it: ${closing.fix.title}`, ...indented([closing.text, closing.effect])]
      : ['No edit is known that closes it.']),
    `To accept it, give this id in expectations.yaml: ${id}`,
  ];
  return [`[${risk}] ${sentence}`, ...indented(details, 4)];
}

function changeSection({ earlier, summary, changes, notes }: ReviewChanges): string[] {
  return section(`Since ${earlier.revision}, ${dateWords(earlier.date)}`, [
    summary,
    ...notes.map((note) => `Note: ${note}`),
    ...changes.map(({ kind, sentence }) => `[${kind}] ${sentence}`),
  ]);
}

function tableSections({ rows, columns, grants }: ComparedReview): string[] {
  const grantsAt = cellsOf(grants);
  const linesOf = (column: ReviewColumn): string[] => {
    const holders = new Map<string, string[]>();
    for (const { id, label } of rows)
      for (const grant of grantsAt(id, column.id)) {
        const remark = grant.undetermined ?? unusedWords(grant);
        valueAt(holders, grantWords(grant), () => []).push(remark ? `${label} [${remark}]` : label);
      }
    const lines = [...holders].map(([right, labels]) => `${right}: ${labels.join('; ')}`);
    return [columnName(column), ...indented(lines.length > 0 ? lines : ['No access is listed.'])];
  };
  const members = rowsWithMembers(rows).map(
    ({ label, identities }) => `${label}: ${shortNames(identities, NAMED)}`,
  );
  return [
    ...section('Sensitive', columns.filter(({ isSensitive }) => isSensitive).flatMap(linesOf)),
    ...section('Everything else', columns.filter(({ isSensitive }) => !isSensitive).flatMap(linesOf)),
    ...section('Who is who', members),
  ];
}

export function reviewAsText(review: ComparedReview): string {
  const { about, summary, since, paths, undeterminedPaths, warnings, notes } = review;
  const { open, accepted } = listWays(paths);
  const blocks = [
    summary,
    provenanceFacts(about)
      .map(([name, value]) => `${`${name}:`.padEnd(10)}${value}`)
      .join('\n'),
    ...(since ? changeSection(since) : []),
    ...section(`${countOf(open.length, 'way')} to more rights`, [
      ...open.flatMap(wayLines),
      ...(open.length > 0 ? [STEPS_CAUTION] : []),
    ]),
    ...section('There may be more ways', undeterminedPaths),
    ...section(
      countOf(accepted.length, 'accepted way'),
      accepted.flatMap((way) => [way.sentence, ...indented([`Reason: ${way.accepted?.reason}`], 4)]),
    ),
    ...section(
      'Warnings',
      warnings.flatMap(({ sentence, line }) => [sentence, ...indented(line ? [cite(line)] : [], 4)]),
    ),
    ...tableSections(review),
    ...section('Notes', [UNLISTED, ...notes]),
  ];
  return `${blocks.join('\n\n')}\n`;
}
