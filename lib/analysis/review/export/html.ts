// A review as one HTML file, which has no script, loads nothing, and is laid out for printing.
import { valueAt } from '@/lib/base/memo';
import { capitalized } from '@/lib/base/sentence';
import { baseName } from '@/lib/config/source';
import type { QuotedLine } from '../../impact/markup';
import type { ComparedReview, ReviewChanges } from '../since';
import type { Way } from '../ways/types';
import { EMPTY_CELLS } from './cells';
import { STYLE } from './html-style';
import { tableParts } from './html-table';
import { type Markup, markup, prose } from './markup';
import { dateWords, provenanceFacts } from './provenance';
import { type OpenWay, listWays } from './way-list';
import {
  STEPS_CAUTION,
  actorWords,
  gainWords,
  rowsWithMembers,
  shortNames,
  undeterminedReasons,
} from './words';

const NAMED = 12;

function section(title: string, body: readonly Markup[]): Markup | undefined {
  return body.length > 0 ? markup`<h2>${title}</h2>\n${body}\n` : undefined;
}

function bullets(items: readonly Markup[]): Markup[] {
  return items.length > 0 ? [markup`<ul>${items.map((item) => markup`<li>${item}</li>\n`)}</ul>`] : [];
}

function facts(pairs: readonly (readonly [string, Markup | string])[]): Markup {
  return markup`<dl>${pairs.map(([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>\n`)}</dl>`;
}

function quoted(line: QuotedLine | undefined): Markup | undefined {
  return line && markup` <small>${baseName(line.file)}:${line.line} <code>${line.text}</code></small>`;
}

function chain({ nodes, arrows }: Way['graph']): Markup {
  const links = nodes.map(
    (node, index) =>
      markup`<span>${node}</span>${arrows[index] && markup` <small>${arrows[index]}</small> → `}`,
  );
  return markup`<p class="chain">${links}</p>`;
}

function openWay({ way, leadsOnTo }: OpenWay): Markup {
  const { risk, sentence, graph, identities, steps, gains, closing } = way;
  const closed = closing
    ? markup`${prose(closing.fix.title)}<pre>${closing.text.trimEnd()}</pre>${prose(closing.effect)}`
    : 'No edit is known that closes it.';
  const details = facts([
    ['Who', shortNames(identities, NAMED)],
    ...steps.map((step, index): [string, Markup] => [
      `Step ${index + 1}`,
      markup`As ${actorWords(step)}<pre>${step.ldif.trimEnd()}</pre>${quoted(step.line)}`,
    ]),
    ['Gains', gainWords(gains)],
    ...leadsOnTo.map((next): [string, Markup] => ['Leads on to', prose(next.sentence)]),
    ['To close it', closed],
  ]);
  return markup`<div class="way"><p><b><span class="risk">${capitalized(risk)} risk.</span> ${prose(sentence)}</b></p>
${chain(graph)}${details}</div>\n`;
}

function changeSection({ earlier, summary, changes, notes }: ReviewChanges): Markup | undefined {
  return section(`Since ${earlier.revision}, ${dateWords(earlier.date)}`, [
    ...[summary, ...notes].map((text) => markup`<p>${text}</p>`),
    ...bullets(changes.map(({ kind, sentence }) => markup`<b>${capitalized(kind)}:</b> ${prose(sentence)}`)),
  ]);
}

function acceptedWays(ways: readonly Way[]): Markup[] {
  const byReason = new Map<string | undefined, Markup[]>();
  for (const { accepted, sentence } of ways)
    valueAt(byReason, accepted?.reason, () => []).push(prose(sentence));
  return [...byReason].map(([reason, own]) => markup`<p class="quiet">Reason: ${reason}</p>${bullets(own)}`);
}

function waySections({ paths, warnings }: ComparedReview): (Markup | undefined)[] {
  const { open, accepted } = listWays(paths);
  const caution = open.length > 0 ? [markup`<p class="quiet">${STEPS_CAUTION}</p>`] : [];
  return [
    section('Ways to more rights', [...open.map(openWay), ...caution]),
    section(
      'Warnings',
      bullets(warnings.map(({ sentence, line }) => markup`${prose(sentence)}${quoted(line)}`)),
    ),
    section('Accepted ways', acceptedWays(accepted)),
  ];
}

function tableSections(review: ComparedReview): (Markup | undefined)[] {
  const parts = (isSensitive: boolean): Markup[] =>
    tableParts(
      review,
      review.columns.filter((column) => column.isSensitive === isSensitive),
    );
  const members = rowsWithMembers(review.rows).map(
    ({ label, identities }) => markup`<b>${label}:</b> ${shortNames(identities, NAMED)}`,
  );
  return [
    section('Sensitive', parts(true)),
    section('Everything else', parts(false)),
    section('Who is who', bullets(members)),
  ];
}

export function reviewAsHtml(review: ComparedReview): string {
  const { about, summary, since, notes } = review;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Access review, ${dateWords(about.date)}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>Access review</h1>
<p class="lead">${prose(summary)}</p>
${facts(provenanceFacts(about))}
${since && changeSection(since)}
${waySections(review)}
${section('Undetermined', bullets(undeterminedReasons(review).map(prose)))}
${tableSections(review)}
${section('Notes', bullets([EMPTY_CELLS, ...notes].map(prose)))}
</body>
</html>
`.source;
}
