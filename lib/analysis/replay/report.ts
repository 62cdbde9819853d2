// A replay as text for a terminal, and as Markdown for a pull request.
import { countOf } from '@/lib/base/plural';
import { cite, escapeMarkdown, inlineCode } from '../impact/markup';
import type { Replay, ReplayFinding } from './types';

const MAX_LISTED = 100;

function listedFindings({ clients }: Replay): { shown: [string, ReplayFinding][]; rest: string[] } {
  const all = clients.flatMap(({ name, findings }) =>
    findings.map((finding): [string, ReplayFinding] => [name, finding]),
  );
  const more = all.length - MAX_LISTED;
  return {
    shown: all.slice(0, MAX_LISTED),
    rest:
      more > 0
        ? [
            `${countOf(more, 'more finding is', 'more findings are')} left out. replay --format jsonl lists every request.`,
          ]
        : [],
  };
}

export function replayAsText(replay: Replay): string {
  const { shown, rest } = listedFindings(replay);
  const findings = shown.map(
    ([name, { sentence, line }]) => `${name}: ${sentence}${line ? `\n    ${cite(line)}` : ''}`,
  );
  const notes = [...rest, ...replay.notes].map((note) => `Note: ${note}`);
  return `${[replay.summary, findings.join('\n'), notes.join('\n')].filter(Boolean).join('\n\n')}\n`;
}

/** Sentences mark logged text with backticks, and hold none within it. */
function sentenceAsMarkdown(sentence: string): string {
  return sentence
    .split('`')
    .map((part, at) => (at % 2 === 1 ? inlineCode(part) : escapeMarkdown(part)))
    .join('');
}

export function replayAsMarkdown(replay: Replay): string {
  const { shown, rest } = listedFindings(replay);
  const items = shown.map(
    ([name, { sentence, line }]) =>
      `- **${escapeMarkdown(name)}**: ${sentenceAsMarkdown(sentence)}${line ? `\n  - ${inlineCode(cite(line))}` : ''}`,
  );
  const notes = [...rest, ...replay.notes].map((note) => `> ${escapeMarkdown(note)}`);
  return `${['### Logged clients', escapeMarkdown(replay.summary), items.join('\n'), ...notes].filter(Boolean).join('\n\n')}\n`;
}
