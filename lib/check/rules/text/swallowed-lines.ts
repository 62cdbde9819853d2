import type { Fix } from '@/lib/config/diagnostic';
import { commentingOut, insertion } from '@/lib/config/edits';
import { wholeLines } from '@/lib/config/locate';
import type { SourceFile } from '@/lib/config/source';
import { type ConfLine, confLines } from '@/lib/config/syntax/conf-parser';
import { type Finding, defineLint } from '../../lint';

function swallowedBy(
  { path, text }: SourceFile,
  comment: ConfLine,
  previous: ConfLine | undefined,
): Finding[] {
  const written = text.slice(comment.extent.start, comment.extent.end);
  const swallowed = /\n[ \t]*(?=[^\s#])/.exec(written);
  if (!swallowed || written.startsWith('#cn=config ')) return [];
  const { start } = comment.extent;
  const span = {
    file: path,
    start: start + swallowed.index + swallowed[0].length,
    end: start + written.trimEnd().length,
  };
  const firstLine = wholeLines(text, { file: path, start, end: start });
  const fixes: Fix[] = [
    { title: 'Comment these lines out too', safe: false, edits: [commentingOut(text, span)] },
  ];
  if (previous?.kind === 'directive' && firstLine.end === start + swallowed.index + 1) {
    const moved = insertion(path, previous.extent.start, text.slice(start, firstLine.end));
    fixes.unshift({
      title: `Move the comment above ${previous.directive.keyword.value}`,
      safe: false,
      edits: [moved, { span: firstLine, text: '' }],
    });
  }
  return [{ span, message: 'slapd joins this to the comment above it, so it has no effect.', fixes }];
}

export const swallowedLines = defineLint({
  code: 'swallowed-lines',
  topic: 'syntax',
  title: 'Lines that a comment swallows',
  reason:
    'slapd joins indented lines before it removes comments. Here `by * read` has no effect:\n\n```\naccess to *\n# by self write\n  by * read\n```',
  check({ config }) {
    if (config.format !== 'slapd.conf') return [];
    return config.files.flatMap((file) => {
      const findings: Finding[] = [];
      if (!/\n[ \t\v\f\r]|\\\r?\n/.test(file.text)) return findings;
      let previous: ConfLine | undefined;
      for (const line of confLines(file)) {
        if (line.kind === 'comment') findings.push(...swallowedBy(file, line, previous));
        previous = line;
      }
      return findings;
    });
  },
});
