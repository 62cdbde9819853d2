// Reads `$default_ldap`, and the few other settings that a lookup depends on, out of an amavisd.conf.
// No message quotes a value, since any of them may be a misplaced password.
import { PARAMETERS, type ParameterName, isParameterName } from './parameters';
import {
  inside,
  isSign,
  isTrue,
  itemsOf,
  pairsOf,
  scalarOf,
  statementsOf,
  stringsOf,
  withVariables,
} from './perl-data';
import { LONGEST_QUOTE, type Token, tokensOf } from './perl-tokens';
import { DEFAULT_SETTINGS, type Settings } from './settings';

export interface ReadProblem {
  readonly line: number;
  readonly message: string;
}

export interface ReadSettings {
  /** Only those that the text sets. */
  readonly settings: Partial<Settings>;
  readonly problems: readonly ReadProblem[];
}

const FLAGS = new Map<string, 'noAtMeansDomain' | 'localpartIsCaseSensitive'>([
  ['$ldap_lookups_no_at_means_domain', 'noAtMeansDomain'],
  ['$localpart_is_case_sensitive', 'localpartIsCaseSensitive'],
]);
const OTHER_SPELLINGS = new Map([
  ['subtree', 'sub'],
  ['single', 'one'],
]);

class SettingsReader {
  settings: Partial<Settings> = {};
  readonly problems: ReadProblem[] = [];
  /** Those that hold plain data so far, such as `$mydomain`. */
  private readonly variables = new Map<string, string>();

  read(tokens: readonly Token[]): void {
    const [first, ...rest] = tokens;
    if (!first) return;
    if (first.kind === 'name' && /^(my|our)$/.test(first.value) && isSign(rest[1], '='))
      return this.read(rest);
    const statement = [first, ...withVariables(rest, this.variables)];
    const [, second] = statement;
    if (first.kind === 'variable' && isSign(second, '=')) return this.assign(first, statement.slice(2));
    if (first.value === '$default_ldap' && this.setOneParameter(statement)) return;
    // The braces may have been pasted without their variable, or the pairs without their braces.
    const block = isSign(second, '=>') ? statement : inside(statement, '{', '}');
    if (block) return this.readBlock(block);
    const isHarmless = first.kind === 'name' ? first.value === 'use' : scalarOf(statement) !== undefined;
    if (!isHarmless) this.skip(statement, 'This statement');
    // Code may change any variable that it names.
    for (const { value } of tokens) this.variables.delete(value);
  }

  private skip(tokens: readonly Token[], what: string, line = tokens[0]?.line ?? 1): void {
    this.problems.push({ line, message: `${what} is not plain data, so it is left out.` });
  }

  private set(part: Partial<Settings>): void {
    this.settings = { ...this.settings, ...part };
  }

  private assign({ value: variable, line }: Token, value: readonly Token[]): void {
    const name = variable.replace(/(?<=^.)(\w*::)+/, '');
    const skip = (): void => this.skip(value, `The value of \`${name}\``, line);
    const scalar = scalarOf(value);
    if (typeof scalar === 'string' && scalar.length <= LONGEST_QUOTE) this.variables.set(name, scalar);
    else this.variables.delete(name);
    const flag = FLAGS.get(name);
    const list = value[0]?.kind === 'words' ? value : inside(value, '(', ')');
    if (name === '$default_ldap') {
      const block = inside(value, '{', '}');
      if (block) this.readBlock(block);
      else skip();
    } else if (flag || name === '$recipient_delimiter') {
      if (scalar === undefined) skip();
      else this.set(flag ? { [flag]: isTrue(scalar) } : { recipientDelimiter: scalar ?? '' });
    } else if (/^(@local_domains_(acl|maps)|%banned_rules)$/.test(name)) {
      if (!list) skip();
      else if (name === '%banned_rules') this.readRuleNames(list);
      else this.readLocalDomains(list, name.endsWith('maps'));
    } else if (name === '%local_domains' || name === '$local_domains_re') {
      this.problems.push({
        line,
        message: `\`${name}\` is not read. List the domains in \`@local_domains_acl\`.`,
      });
    }
  }

  private readLocalDomains(list: readonly Token[], isListOfTables: boolean): void {
    const skip = (item: readonly Token[]): void => this.skip(item, 'This local domain');
    const tableOf = (table: readonly Token[]): readonly string[] => {
      if (table.map(({ value }) => value).join('') === '\\@local_domains_acl')
        return this.settings.localDomains ?? [];
      const items = inside(table, '[', ']');
      if (!items) this.skip(table, 'This table of local domains');
      return items ? stringsOf(items, skip) : [];
    };
    this.set({ localDomains: isListOfTables ? itemsOf(list).flatMap(tableOf) : stringsOf(list, skip) });
  }

  private readRuleNames(list: readonly Token[]): void {
    const pairs = pairsOf(list, () => false);
    for (const { key, value } of pairs) if (key === undefined) this.skip(value, 'This rule name');
    this.set({ bannedRules: [...new Set(pairs.flatMap(({ key }) => key ?? []))] });
  }

  private readBlock(tokens: readonly Token[]): void {
    this.set({ ldap: {} });
    for (const { key, value, line } of pairsOf(tokens, isParameterName)) {
      if (key === undefined) this.skip(value, 'This item');
      else this.setParameter(key, value, line);
    }
  }

  /** `$default_ldap->{name} = value` */
  private setOneParameter([, arrow, open, key, close, equals, ...value]: readonly Token[]): boolean {
    const signs = [arrow, open, close, equals].map((token) => token?.value).join('');
    if (signs !== '->{}=' || (key?.kind !== 'name' && key?.kind !== 'text')) return false;
    this.setParameter(key.value, value, key.line);
    return true;
  }

  private setParameter(name: string, tokens: readonly Token[], line: number): void {
    if (!isParameterName(name)) {
      this.problems.push({ line, message: 'amavis has no LDAP parameter of this name, so it is left out.' });
      return;
    }
    const value = this.valueOf(name, tokens);
    if (value === undefined) this.skip(tokens, `The value of \`${name}\``, line);
    const others = Object.entries(this.settings.ldap ?? {}).filter(([other]) => other !== name);
    this.set({ ldap: Object.fromEntries(typeof value === 'string' ? [...others, [name, value]] : others) });
  }

  private valueOf(name: ParameterName, tokens: readonly Token[]): string | null | undefined {
    const { kind, choices } = PARAMETERS[name];
    const hosts = kind === 'list' && inside(tokens, '[', ']');
    if (hosts) return stringsOf(hosts, (item) => this.skip(item, 'This host')).join(' ') || null;
    const value = scalarOf(tokens);
    if (typeof value !== 'string') return value;
    if (kind === 'flag') return isTrue(value) ? '1' : '0';
    if (kind === 'list') return value.trim() || null;
    return choices ? (OTHER_SPELLINGS.get(value.toLowerCase()) ?? value.toLowerCase()) : value;
  }
}

/** Never fails: what is not plain data is reported by its line, and the rest is still read. */
export function readSettings(text: string): ReadSettings {
  const reader = new SettingsReader();
  for (const statement of statementsOf(tokensOf(text))) reader.read(statement);
  return { settings: reader.settings, problems: reader.problems };
}

/** A whole file, in which what is not set has its default. */
export function readSettingsFile(text: string): { settings: Settings; problems: readonly ReadProblem[] } {
  const { settings, problems } = readSettings(text);
  return { settings: { ...DEFAULT_SETTINGS, ...settings }, problems };
}
