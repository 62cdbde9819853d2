// Lints on how a file is written, whatever its directives mean.
import { isIgnored, keywordTable } from '@/lib/config/catalog/catalog';
import { type Diagnostic, type Fix, replacement } from '@/lib/config/diagnostic';
import { commentingOut, insertion } from '@/lib/config/edits';
import { wholeLines } from '@/lib/config/locate';
import type { Config } from '@/lib/config/model/types';
import type { SourceFile } from '@/lib/config/source';
import { type ConfLine, parseConf } from '@/lib/config/syntax/conf-parser';
import { type Lint, warning } from '../lint';

function confFiles({ format, files }: Config): readonly SourceFile[] {
  return format === 'slapd.conf' ? files : [];
}

function swallowedBy(
  { path, text }: SourceFile,
  comment: ConfLine,
  previous: ConfLine | undefined,
): Diagnostic[] {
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
  return [
    warning('swallowed-lines', span, 'slapd joins this to the comment above it, so it has no effect.', fixes),
  ];
}

export const swallowedLines: Lint = (config) =>
  confFiles(config).flatMap((file) => {
    const { lines } = parseConf(file);
    return lines.flatMap((line, index) =>
      line.kind === 'comment' ? swallowedBy(file, line, lines[index - 1]) : [],
    );
  });

export const bareCarriageReturns: Lint = (config) =>
  confFiles(config).flatMap(({ path, text }) => {
    const at = text.search(/\r(?=[^\r\n])/);
    if (at < 0) return [];
    const fix = replacement(
      'End lines with line feeds',
      { file: path, start: 0, end: text.length },
      text.replace(/\r\n?/g, '\n'),
    );
    return warning(
      'file-encoding',
      { file: path, start: at, end: at + 1 },
      'slapd does not end a line at a lone carriage return.',
      [fix],
    );
  });

/** Escaping a quote, a space or a backslash is what backslashes are for. Any other is lost. */
export const eatenBackslashes: Lint = (config) =>
  config.format !== 'slapd.conf'
    ? []
    : config.statements.flatMap(({ directive, entry }) => {
        if (!entry || entry.form === 'verbatim' || !directive.rest.value.includes('\\')) return [];
        const eaten = [...directive.rest.value.matchAll(/\\(.)/g)].filter(
          ([, char = '']) => !'\\" \t'.includes(char),
        );
        const [first] = eaten;
        if (!first) return [];
        const edits = eaten.map(({ index }) => ({
          span: directive.rest.spanOf(index, index + 1),
          text: '\\\\',
        }));
        const reading = entry.secret ? '' : `, and reads ${first[0]} as ${first[1]}`;
        const effect = !entry.secret && first[1] === '.' ? ', which in a pattern matches any character' : '';
        const message = `slapd removes this backslash${reading}${effect}. Write two to keep one.`;
        return warning('eaten-backslash', directive.rest.spanOf(first.index, first.index + 2), message, [
          { title: 'Double the backslashes', safe: false, edits },
        ]);
      });

// `${1}`, `${d1}` and `${v1}` are captures in access rules, and rewrite rules have `${…}` of their own.
const PLACEHOLDER =
  /@[A-Za-z_]\w*@|\{\{.*?\}\}|\{%.*?%\}|<%.*?%>|%%?[A-Z_]{3,}%%?|\$\{(?![dv]?\d+\})[A-Za-z_][\w.]*(?::?[-=?][^}]*)?\}/;

export const placeholders: Lint = ({ statements }) =>
  statements.flatMap(({ directive: { keyword, rest }, entry }) => {
    const word = entry ? rest : [keyword, rest].find(({ value }) => PLACEHOLDER.test(value));
    const found = word && PLACEHOLDER.exec(word.value);
    if (!found) return [];
    const name = entry && !entry.secret ? found[0] : 'This';
    const span = word.spanOf(found.index, found.index + found[0].length);
    return warning(
      'template-placeholder',
      span,
      `${name} looks like a template's placeholder. slapd takes it literally.`,
    );
  });

export const outdatedDirectives: Lint = ({ statements, release, format, files }) =>
  statements.flatMap(({ directive: { keyword, span }, entry }): Diagnostic[] => {
    if (entry && isIgnored(entry, release)) {
      const text = files.find(({ path }) => path === span.file)?.text ?? '';
      const fix = { title: 'Comment it out', safe: false, edits: [commentingOut(text, span)] };
      return [
        warning(
          'ignored-directive',
          keyword.span,
          `OpenLDAP ${release} ignores ${keyword.value}. ${entry.help}`,
          [fix],
        ),
      ];
    }
    if (!entry?.replacedBy || format !== 'slapd.conf') return [];
    if (!keywordTable(entry.owner.kind, entry.owner.name, release).keyword(entry.replacedBy)) return [];
    const fixes = [replacement(`Change to ${entry.replacedBy}`, keyword.span, entry.replacedBy, true)];
    const message = `${keyword.value} still works, and is now called ${entry.replacedBy}.`;
    return [{ code: 'renamed-directive', severity: 'info', span: keyword.span, message, fixes }];
  });
