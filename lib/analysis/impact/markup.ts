// Users' text in reports, so that it stays text.
import type { Place } from '@/lib/simulator/trace';

export interface QuotedLine extends Place {
  /** With secrets masked. */
  readonly text: string;
}

export function cite({ file, line, text }: QuotedLine): string {
  return `${file}:${line}  ${text}`;
}

export function escapeMarkdown(text: string): string {
  return text.replace(/\s*\n\s*/g, ' ').replace(/[\\`*_[\]<>|~&@#]/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** A run of backticks that the text cannot close. */
export function fenceFor(text: string, shortest: number): string {
  return '`'.repeat(
    (text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), shortest),
  );
}

export function inlineCode(text: string): string {
  const fence = fenceFor(text, 1);
  return `${fence} ${text.replace(/\s*\n\s*/g, ' ')} ${fence}`;
}
