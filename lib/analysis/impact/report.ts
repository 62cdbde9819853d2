// An impact as text for a terminal, and as Markdown for a pull request.
import { replayAsMarkdown, replayAsText } from '../replay/report';
import type { Way } from '../review/ways/types';
import { listedIdentities } from './listed-identities';
import { cite, escapeMarkdown, fenceFor, inlineCode } from './markup';
import type { DirectiveChange, ImpactFinding, Impact } from './types';

interface Item extends Pick<ImpactFinding, 'risk' | 'sentence'> {
  readonly details: readonly [label: string, text: string][];
}

const MAX_LISTED = 10;
const MAX_SERVICE_LINES = 50;

function shortList(names: readonly string[], format: (name: string) => string): string {
  const more = names.length - MAX_LISTED;
  return (
    names.slice(0, MAX_LISTED).map(format).join('; ') +
    (more > 0 ? ` and ${more.toLocaleString('en')} more` : '')
  );
}

/** Labelled lines. `code` marks text that comes from the user's files. */
function detailsOf(finding: ImpactFinding, code: (text: string) => string): [string, string][] {
  const { entries, lines, example } = finding;
  const { services, people, others } = listedIdentities(finding);
  const details: [string, string][] = [
    ...services.slice(0, MAX_SERVICE_LINES).map((dn): [string, string] => ['Service account', code(dn)]),
    ['More service accounts', shortList(services.slice(MAX_SERVICE_LINES), code)],
    ['Who', shortList(people, (name) => code(name || 'anonymous'))],
    ['Entries without a password', shortList(others, code)],
    ['Where', shortList(entries, (dn) => code(dn || 'the root DSE'))],
    ...lines.map((line): [string, string] => [
      line.side === 'before' ? 'Old line' : 'New line',
      code(cite(line)),
    ]),
    ['Before', code(example.before.summary ?? '')],
    ['After', code(example.after.summary ?? '')],
  ];
  return details.filter(([, text]) => text !== '');
}

function stepsOf({ steps }: Way, code: (text: string) => string): [string, string][] {
  return steps.map(({ as, action, line }, at) => [
    `Step ${at + 1}`,
    code(`${as || 'anonymous'} ${action}${line ? `, by ${cite(line)}` : ''}`),
  ]);
}

/** The ways first, since each may be worse than any single right. */
function itemsOf({ ways = [], findings }: Impact, code: (text: string) => string): Item[] {
  return [
    ...ways.map((way): Item => ({
      risk: way.risk,
      sentence: `It opens a way to more rights: ${way.sentence}`,
      details: [
        ['Who', shortList(way.identities, (name) => code(name || 'anonymous'))],
        ...stepsOf(way, code),
      ],
    })),
    ...findings.map((finding) => ({ ...finding, details: detailsOf(finding, code) })),
  ];
}

function directiveLines({ kind, section, name, before, after }: DirectiveChange): string[] {
  return [
    `@@ ${section}: ${name} ${kind}`,
    ...(before ? [`- ${cite(before)}`] : []),
    ...(after ? [`+ ${cite(after)}`] : []),
  ];
}

export function impactAsText(impact: Impact): string {
  const { summary, notes, directives, replay } = impact;
  const blocks = [
    replay && replayAsText(replay).trimEnd(),
    summary,
    ...itemsOf(impact, String).map((finding) =>
      [
        `[${finding.risk}] ${finding.sentence}`,
        ...finding.details.map(([label, text]) => `    ${label}: ${text}`),
      ].join('\n'),
    ),
    ...notes.map((note) => `Note: ${note}`),
    directives.flatMap(directiveLines).join('\n'),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

export function impactAsMarkdown(impact: Impact): string {
  const { summary, notes, directives, replay } = impact;
  const diff = directives.flatMap(directiveLines).join('\n');
  const fence = fenceFor(diff, 3);
  const item = (finding: Item): string => {
    const details = finding.details.map(([label, text]) => `  - ${label}: ${text}`);
    return [
      `- **${finding.risk}** ${escapeMarkdown(finding.sentence)}`,
      '  <details><summary>Details</summary>',
      '',
      ...details,
      '',
      '  </details>',
    ].join('\n');
  };
  const blocks = [
    replay && replayAsMarkdown(replay).trimEnd(),
    '### Access impact',
    escapeMarkdown(summary),
    ...itemsOf(impact, inlineCode).map(item),
    ...notes.map((note) => `> ${escapeMarkdown(note)}`),
    diff && `${fence}diff\n${diff}\n${fence}`,
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
