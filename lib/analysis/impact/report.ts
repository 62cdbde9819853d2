// An impact as text for a terminal, and as Markdown for a pull request.
import type { DirectiveChange, ImpactFinding, Impact, QuotedLine } from './types';

const MAX_LISTED = 10;

function shortList(names: readonly string[], format: (name: string) => string): string {
  const more = names.length - MAX_LISTED;
  return (
    names.slice(0, MAX_LISTED).map(format).join('; ') +
    (more > 0 ? ` and ${more.toLocaleString('en')} more` : '')
  );
}

function cite({ file, line, text }: QuotedLine): string {
  return `${file}:${line}  ${text}`;
}

/** Labelled lines. `code` marks text that comes from the user's files. */
function detailsOf(
  { identities, entries, lines, example }: ImpactFinding,
  code: (text: string) => string,
): [string, string][] {
  const details: [string, string][] = [
    ['Who', shortList(identities, (name) => code(name || 'anonymous'))],
    ['Where', shortList(entries, code)],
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

export function impactAsText({ summary, findings, notes, directives }: Impact): string {
  const blocks = [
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

function escapeMarkdown(text: string): string {
  return text.replace(/\s*\n\s*/g, ' ').replace(/[\\`*_[\]<>|~&@#]/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** A run of backticks that the text cannot close. */
function fenceFor(text: string, shortest: number): string {
  return '`'.repeat(
    (text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), shortest),
  );
}

function inlineCode(text: string): string {
  const fence = fenceFor(text, 1);
  return `${fence} ${text.replace(/\s*\n\s*/g, ' ')} ${fence}`;
}

export function impactAsMarkdown({ summary, findings, notes, directives }: Impact): string {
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
    '### Access impact',
    escapeMarkdown(summary),
    ...findings.map(item),
    ...notes.map((note) => `> ${escapeMarkdown(note)}`),
    diff && `${fence}diff\n${diff}\n${fence}`,
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
