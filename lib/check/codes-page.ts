// The generated part of docs/reference/diagnostics.md.
import type { CodeDescription } from '@/lib/config/codes';
import { CODES } from './codes';

export const CODES_PAGE = 'docs/reference/diagnostics.md';

const MARKER = '<!-- `npm run docs:diagnostics` writes the rest. -->';

const HEADINGS: Record<CodeDescription['topic'], string> = {
  syntax: 'Reading the file',
  values: 'Values',
  placement: 'Order and place',
  modules: 'Modules and releases',
  access: 'Access, limits and mappings',
  operation: 'Running the server',
  records: 'Entries and change records',
};

/** Replaces what follows the page's marker with a section for each code, by topic and then by name. */
export function withCodeSections(page: string): string {
  const end = page.indexOf(MARKER);
  if (end < 0) throw new Error(`${CODES_PAGE} lacks the line ${MARKER}`);
  const codes = Object.entries(CODES).sort(([a], [b]) => (a < b ? -1 : 1));
  const paragraphs = Object.entries(HEADINGS).flatMap(([topic, heading]) => [
    `## ${heading}`,
    ...codes.flatMap(([code, each]) => (each.topic === topic ? [`### \`${code}\``, each.reason] : [])),
  ]);
  return `${page.slice(0, end)}${[MARKER, ...paragraphs].join('\n\n')}\n`;
}
