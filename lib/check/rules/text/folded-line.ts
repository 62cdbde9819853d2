import { insertion } from '@/lib/config/edits';
import type { Config, Statement } from '@/lib/config/model/types';
import { type Finding, defineLint } from '../../lint';

const INDENTED_ATTRIBUTE = /\n( +)(olc\w+|objectClass)::? /g;
const OPTION_AFTER_FOLD = /=\S*\r?\n (?=([a-z_-]+=))/gi;

function indentedAttributes({ files }: Config): Finding[] {
  return files.flatMap(({ path, text }) =>
    [...text.matchAll(INDENTED_ATTRIBUTE)].flatMap(({ 1: indent = '', 2: name = '', index }) => {
      const above = text.slice(text.lastIndexOf('\n', index - 1) + 1, index);
      if (above.trimStart().startsWith('#')) return [];
      const span = { file: path, start: index + 1, end: index + 1 + indent.length };
      return {
        span: { ...span, end: span.end + name.length },
        message: `This line starts with a space, so it is read as the rest of the line above, and sets no ${name}.`,
        fixes: [{ title: 'Remove the indentation', safe: false, edits: [{ span, text: '' }] }],
      };
    }),
  );
}

function joinedOptions(config: Config, { entry, directive }: Statement): Finding[] {
  if (entry?.form !== 'words' || !directive.rest.value.includes('=') || entry.name === 'access') return [];
  return directive.args.flatMap(({ span }) =>
    [...config.textOf(span).matchAll(OPTION_AFTER_FOLD)].flatMap(({ 0: before, 1: option = '', index }) => {
      const options = entry.grammar.expects?.([], '').words ?? [];
      if (!options.some((known) => known.toLowerCase() === option.toLowerCase())) return [];
      const start = span.start + index + before.length;
      return {
        span: { ...span, start, end: start + option.length },
        message: `LDIF removes the one space that continues a line, so ${option} is joined to the option before it. Begin the line with two spaces.`,
        fixes: [{ title: 'Add a space', safe: false, edits: [insertion(span.file, start, ' ')] }],
      };
    }),
  );
}

export const foldedLine = defineLint({
  code: 'folded-line',
  topic: 'syntax',
  title: 'An LDIF line that is not continued as meant',
  reason:
    'A line that starts with a space continues the one above, and loses exactly that one space. So a new word needs two spaces, the rest of a word needs one, and an attribute none.',
  check({ config }) {
    if (config.format !== 'cn-config') return [];
    // In a change file, the reader of ldapmodify has named these.
    const indented = config.piece === 'config-changes' ? [] : indentedAttributes(config);
    return [...indented, ...config.statements.flatMap((statement) => joinedOptions(config, statement))];
  },
});
