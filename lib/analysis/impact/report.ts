// An impact as text for a terminal, and as Markdown for a pull request.
import { replayAsMarkdown, replayAsText } from '../replay/report';
import { listedIdentities } from './listed-identities';
import { cite, escapeMarkdown, fenceFor, inlineCode } from './markup';
import type { DirectiveChange, ImpactFinding, Impact } from './types';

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

function directiveLines({ kind, section, name, before, after }: DirectiveChange): string[] {
  return [
    `@@ ${section}: ${name} ${kind}`,
    ...(before ? [`- ${cite(before)}`] : []),
    ...(after ? [`+ ${cite(after)}`] : []),
  ];
}

export function impactAsText({ summary, findings, notes, directives, replay }: Impact): string {
  const blocks = [
    replay && replayAsText(replay).trimEnd(),
    summary,
    ...findings.map((finding) =>
      [
        `[${finding.risk}] ${finding.sentence}`,
        ...detailsOf(finding, String).map(([label, text]) => `    ${label}: ${text}`),
      ].join('\n'),
    ),
    ...notes.map((note) => `Note: ${note}`),
    directives.flatMap(directiveLines).join('\n'),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

export function impactAsMarkdown({ summary, findings, notes, directives, replay }: Impact): string {
  const diff = directives.flatMap(directiveLines).join('\n');
  const fence = fenceFor(diff, 3);
  const item = (finding: ImpactFinding): string => {
    const details = detailsOf(finding, inlineCode).map(([label, text]) => `  - ${label}: ${text}`);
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
    ...findings.map(item),
    ...notes.map((note) => `> ${escapeMarkdown(note)}`),
    diff && `${fence}diff\n${diff}\n${fence}`,
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
