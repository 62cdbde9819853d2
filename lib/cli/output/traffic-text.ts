import type { IndexAdvice } from '@/lib/analysis/indexes/types';
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import { describeResultCode } from '@/lib/simulator/operations/result-codes';
import { describeShape, errorsOf } from '@/lib/traffic/describe';
import type { RequestShape, Traffic, TrafficClient } from '@/lib/traffic/digest-schema';

const MAX_CLIENTS = 100;
const MAX_SHAPES = 20;
const MAX_ADDRESSES = 5;

function firstOf<T>(
  items: readonly T[],
  most: number,
  format: (item: T) => string,
  rest: (count: number) => string,
): string[] {
  return [...items.slice(0, most).map(format), ...(items.length > most ? [rest(items.length - most)] : [])];
}

const milliseconds = (seconds: number): string => `${Number((seconds * 1000).toPrecision(3))} ms`;
const timeInWords = (time: number): string => new Date(time).toISOString().slice(0, 19).replace('T', ' ');

function shapeLines(shape: RequestShape): string {
  const { kind, target, scope, attributes, count, timed, seconds, slowest } = shape;
  const errors = errorsOf(shape).map(
    ({ code, count: times }) => `${countOf(times, 'time')} ${code} (${describeResultCode(code)})`,
  );
  const details = [
    kind === 'search' && `base ${target || '""'}, scope ${scope}, attributes ${attributes.join(' ') || '*'}`,
    timed > 0 && `${milliseconds(seconds / timed)} on average, ${milliseconds(slowest)} at most`,
    errors.length > 0 && `errors: ${errors.join(', ')}`,
  ];
  return [`  ${describeShape(shape, count)}`, ...details.filter(Boolean)].join('\n      ');
}

function clientLines(client: TrafficClient): string {
  const { type, dn, name, identities, requests, addresses, unprotectedPasswords, shapes } = client;
  const who = type === 'account' ? dn : identities > 0 ? `${name} (${countOf(identities, 'name')})` : name;
  const from = firstOf(
    addresses,
    MAX_ADDRESSES,
    ({ address }) => address,
    () => 'more',
  );
  return [
    `${who}: ${countOf(requests, 'request')}${from.length > 0 && type !== 'anonymous' ? ` from ${listed(from)}` : ''}`,
    ...(unprotectedPasswords > 0
      ? [`  It sent ${countOf(unprotectedPasswords, 'password')} without TLS.`]
      : []),
    ...firstOf(
      shapes,
      MAX_SHAPES,
      shapeLines,
      (more) => `  and ${countOf(more, 'more kind')}, which --format json lists`,
    ),
  ].join('\n');
}

function adviceBlocks({ searches, indexes, unused, notes }: IndexAdvice): string[] {
  const block = (title: string, lines: readonly string[]): string =>
    lines.length > 0 ? [title, ...lines].join('\n  ') : '';
  return [
    block(
      'Searches that no index serves, the costliest first:',
      searches.map(({ requests, filter, clients, seconds, refused, reason }) => {
        const cost = [
          seconds !== undefined && `${milliseconds(seconds)} in all`,
          refused > 0 && `${countOf(refused, 'was', 'were')} refused`,
        ];
        return `${[`${countOf(requests, 'search', 'searches')} for ${filter} by ${listed(clients.slice(0, MAX_ADDRESSES))}`, ...cost].filter(Boolean).join(', ')}. ${reason}`;
      }),
    ) || 'No logged search lacks an index.',
    ...[...new Set(indexes.map(({ suffix }) => suffix))].map((suffix) =>
      block(
        `Add to the database ${suffix}:`,
        indexes
          .filter((index) => index.suffix === suffix)
          .map(
            ({ line, attribute, replaces }) =>
              line + (replaces ? `    (and take ${attribute} out of ${replaces.file}:${replaces.line})` : ''),
          ),
      ),
    ),
    block(
      'Indexes that no logged search used:',
      unused.map(
        ({ file, line, attribute, kinds, neededBy }) =>
          `${file}:${line}  ${attribute} ${kinds.join(',')}${neededBy ? `, though ${neededBy} may need it` : ''}`,
      ),
    ),
    ...notes.map((note) => `Note: ${note}`),
  ];
}

export function trafficAsText(
  { requests, clients, lines, timeline }: Traffic,
  advice: IndexAdvice | undefined,
): string {
  const period = timeline ? `, from ${timeInWords(timeline.first)} to ${timeInWords(timeline.last)}` : '';
  const blocks = [
    `${countOf(requests, 'request')} by ${countOf(clients.length, 'client')}${period}.\n` +
      `${countOf(lines.used, 'line')} used, ${countOf(lines.skipped, 'skipped', 'skipped')}, ${countOf(lines.incomplete, 'incomplete', 'incomplete')}.`,
    ...firstOf(
      clients,
      MAX_CLIENTS,
      clientLines,
      (more) => `${countOf(more, 'more client')}, which --format json lists.`,
    ),
    ...(advice ? adviceBlocks(advice) : []),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
