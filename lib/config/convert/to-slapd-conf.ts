import { coreTable, successorOf } from '../catalog/catalog';
import { isDirective } from '../catalog/names';
import type { CatalogEntry } from '../catalog/types';
import { formatAttributeComment, valueOfText } from '../cn-config/attribute-comments';
import { belongsInSchemaEntry } from '../cn-config/entry-kinds';
import { isChainDefault } from '../grammars/proxy';
import { CACHE_PREFIX, takesCachePrefix } from '../loading/resolve';
import type { Config, Statement } from '../model/types';
import { quoteConfWord } from '../syntax/words';
import { schemaNameOf, selfContainedStatements } from './builtin-schemas';
import type { ConversionNote } from './entries';

const INDENT = '\n  ';
const WIDTH = 100;
// Even at three bytes a character, this stays below what slapd reads of a line.
const LONGEST_LINE = 600;

function wrapped(words: readonly string[], breaksBefore: (word: string) => boolean): string {
  let text = '';
  let column = 0;
  for (const word of words) {
    const breaks = column > 0 && (breaksBefore(word) || (column > 24 && column + word.length > WIDTH));
    text += (breaks ? INDENT : column > 0 ? ' ' : '') + word;
    column = (breaks ? INDENT.length : column + 1) + word.length;
  }
  if (text.length <= LONGEST_LINE) return text;
  // A single long word goes on after a backslash, which must not follow another.
  return text.replace(new RegExp(`.{${LONGEST_LINE}}.*?[^\\\\\\n](?=.)`, 'gu'), '$&\\\n');
}

function keywordOf({ release }: Config, { directive, overlay }: Statement, entry: CatalogEntry): string {
  const { name } = successorOf(entry, release) ?? entry;
  if (entry.family)
    return (
      entry.family.find((known) => known.toLowerCase().endsWith(directive.keyword.value.toLowerCase())) ??
      directive.keyword.value
    );
  const belongsToCache =
    overlay?.name === 'pcache' &&
    entry.owner.kind === 'backend' &&
    overlay.settings.some((own) => own.directive === directive);
  return belongsToCache && takesCachePrefix(entry, release) ? CACHE_PREFIX + name : name;
}

function formatDirective(config: Config, statement: Statement, entry: CatalogEntry): string {
  const { args, rest } = statement.directive;
  const keyword = keywordOf(config, statement, entry);
  if (entry.form === 'verbatim')
    // A line break, which LDIF can hold in a description, would end the directive.
    return wrapped(
      [keyword, ...(rest.value.replace(/[\r\n]+/g, ' ').match(/(?:'[^']*'|\S)+/g) ?? [])],
      (word) => /^(DESC|EQUALITY|SYNTAX|MUST|MAY)$/.test(word),
    );
  if (entry.form === 'boolean' && entry.name !== 'unique_strict')
    return `${keyword} ${statement.value === true ? 'on' : 'off'}`;
  const words = args.map(({ value }) =>
    entry.usage === '[<dn>]' ? `"${value.replace(/["\\]/g, '\\$&')}"` : quoteConfWord(value),
  );
  const isList = entry.name === 'syncrepl';
  return wrapped([keyword, ...words], (word) =>
    isList ? !/^rid=/i.test(word) : entry.name === 'access' && word.toLowerCase() === 'by',
  );
}

/** Whether slapd.conf cannot express a statement, at least at this position. */
function needsAttributeComment({ release }: Config, { entry, directive, overlay }: Statement): boolean {
  if (!entry || entry.form === 'binary') return true;
  // slapd takes back-sql's allow_orphans for its own allow.
  if (entry.owner.kind !== 'core' && coreTable(release).keyword(entry.name)) return true;
  if (entry.form !== 'verbatim' && directive.args.some(({ value }) => /[\r\n]/.test(value))) return true;
  if (
    entry.owner.name !== 'chain' ||
    !entry.attribute?.startsWith('olcDb') ||
    !overlay ||
    isChainDefault(entry.name)
  )
    return false;
  const own = overlay.settings.findIndex((setting) => setting.directive === directive);
  return !overlay.settings.slice(0, own + 1).some((setting) => setting.entry.opensTarget);
}

/** Moves each database's suffix to its top. Only `hidden` and `disabled`, which let it share a suffix, go before. */
function withSuffixesFirst(statements: readonly Statement[]): Statement[] {
  const isSwitchedOff = ({ entry, value, overlay }: Statement): boolean =>
    isDirective(entry, 'hidden', 'disabled') && value === true && !overlay;
  const blocks: Statement[][] = [[]];
  for (const statement of statements) {
    if (statement.entry?.name === 'database') blocks.push([]);
    blocks.at(-1)?.push(statement);
  }
  const rank = (statement: Statement): number =>
    statement.entry?.name === 'database' || isSwitchedOff(statement)
      ? 0
      : statement.entry?.name === 'suffix'
        ? 1
        : 2;
  return blocks.flatMap((block) => block.toSorted((a, b) => rank(a) - rank(b)));
}

function headingOf(statement: Statement, previous: Statement | undefined): string {
  const schemaOf = (each?: Statement): string | undefined =>
    each?.entry && belongsInSchemaEntry(each.entry) ? schemaNameOf(each) : undefined;
  const schema = schemaOf(statement);
  if (schema !== schemaOf(previous)) return schema ? `\n# Schema: ${schema}\n` : '\n';
  return isDirective(statement.entry, 'database', 'backend', 'overlay', 'modulepath') ||
    statement.entry?.opensTarget
    ? '\n'
    : '';
}

/** One slapd.conf, with no includes, that means the same as a configuration in either format. */
export function toSlapdConf(config: Config): { text: string; notes: ConversionNote[] } {
  const notes: ConversionNote[] = [];
  const flat = selfContainedStatements(config, notes);
  const statements = config.format === 'cn-config' ? withSuffixesFirst(flat) : flat;
  const lines = statements.map((statement, index) => {
    const { entry, directive, isAttribute } = statement;
    const { keyword, rest, span } = directive;
    const heading = headingOf(statement, statements[index - 1]);
    if (entry && !needsAttributeComment(config, statement))
      return heading + formatDirective(config, statement, entry);
    if (config.format === 'slapd.conf' && !isAttribute) return heading + config.textOf(span);
    if (entry?.owner.name !== 'chain')
      notes.push({
        span,
        message: `slapd.conf has no way to say ${keyword.value}. It is kept as a comment, which slapd ignores and convert reads back.`,
      });
    return heading + formatAttributeComment(keyword.value, valueOfText(keyword.value, rest.value));
  });
  return { text: `${lines.join('\n').trimStart()}\n`, notes };
}
