// Reads `$default_ldap`, and the few other settings that a lookup depends on, out of an amavisd.conf.
// No message quotes a value, since any of them may be a misplaced password.
import { tooLarge } from '@/lib/config/limits';
import { MAX_SETTINGS_BYTES, SettingsLimitError } from './limits';
import { PARAMETERS, type ParameterName, isParameterName } from './parameters';
import {
  Variables,
  betweenBrackets,
  isPunctuation,
  isTrue,
  itemsOf,
  pairsOf,
  scalarOf,
  statementsOf,
  stringsOf,
} from './perl-data';
import { type Token, tokensOf } from './perl-tokens';
import { DEFAULT_SETTINGS, type AmavisSettings } from './settings';

export interface ReadProblem {
  readonly line: number;
  readonly message: string;
}

export interface ReadSettings {
  /** Only the settings that the text sets. */
  readonly settings: Partial<AmavisSettings>;
  readonly problems: readonly ReadProblem[];
  /** The text is past a limit. Nothing is read, and the one problem says why. */
  readonly isRefused?: true;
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
  private settings: Partial<AmavisSettings> = {};
  readonly problems: ReadProblem[] = [];
  private readonly variables = new Variables();
  private domainAcl?: readonly string[];
  /**
   * `@local_domains_maps`. `acl` stands for a reference to `@local_domains_acl`, so it gets that list's final
   * items.
   */
  private domainTables?: readonly (readonly string[] | 'acl')[];

  result(): Partial<AmavisSettings> {
    const { settings, domainAcl, domainTables } = this;
    const tables = domainTables && [...new Set(domainTables)];
    const localDomains =
      tables?.flatMap((table) => (table === 'acl' ? (domainAcl ?? []) : table)) ?? domainAcl;
    return localDomains ? { ...settings, localDomains } : settings;
  }

  read(tokens: readonly Token[]): void {
    const [first, ...rest] = tokens;
    if (!first) return;
    if (first.kind === 'name' && /^(my|our)$/.test(first.value) && isPunctuation(rest[1], '='))
      return this.read(rest);
    const statement = [first, ...this.variables.fillIn(rest)];
    const [, second] = statement;
    if (first.kind === 'variable' && isPunctuation(second, '='))
      return this.assign(first, statement.slice(2));
    if (first.value === '$default_ldap' && this.setOneParameter(statement)) return;
    // The braces may have been pasted without their variable, or the pairs without their braces.
    const block = isPunctuation(second, '=>') ? statement : betweenBrackets(statement, '{', '}');
    if (block) return this.readBlock(block);
    const isHarmless = first.kind === 'name' ? first.value === 'use' : scalarOf(statement) !== undefined;
    if (!isHarmless) this.skip(statement, 'This statement');
    // Code may change any variable that it names.
    for (const { value } of tokens) this.variables.delete(value);
  }

  private skip(tokens: readonly Token[], what: string, line = tokens[0]?.line ?? 1): void {
    this.problems.push({ line, message: `${what} is not plain data, so it is left out.` });
  }

  private set(part: Partial<AmavisSettings>): void {
    this.settings = { ...this.settings, ...part };
  }

  private assign({ value: variable, line }: Token, value: readonly Token[]): void {
    const name = variable.replace(/(?<=^.)(\w*::)+/, '');
    const skip = (): void => this.skip(value, `The value of \`${name}\``, line);
    const scalar = scalarOf(value);
    if (typeof scalar === 'string') this.variables.set(name, scalar);
    else this.variables.delete(name);
    const flag = FLAGS.get(name);
    const list = value[0]?.kind === 'words' ? value : betweenBrackets(value, '(', ')');
    if (name === '$default_ldap') {
      const block = betweenBrackets(value, '{', '}');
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
    const tableOf = (table: readonly Token[]): readonly string[] | 'acl' => {
      if (table.map(({ value }) => value).join('') === '\\@local_domains_acl') return 'acl';
      const items = betweenBrackets(table, '[', ']');
      if (!items) this.skip(table, 'This table of local domains');
      return items ? stringsOf(items, skip) : [];
    };
    if (isListOfTables) this.domainTables = itemsOf(list).map(tableOf);
    else this.domainAcl = stringsOf(list, skip);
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
    const hosts = kind === 'list' && betweenBrackets(tokens, '[', ']');
    if (hosts) return stringsOf(hosts, (item) => this.skip(item, 'This host')).join(' ') || null;
    const value = scalarOf(tokens);
    if (typeof value !== 'string') return value;
    if (kind === 'flag') return isTrue(value) ? '1' : '0';
    if (kind === 'list') return value.trim() || null;
    return choices ? (OTHER_SPELLINGS.get(value.toLowerCase()) ?? value.toLowerCase()) : value;
  }
}

function refusal(line: number, reason: string): ReadSettings {
  return { settings: {}, problems: [{ line, message: `${reason} No setting is read.` }], isRefused: true };
}

/** Never fails: what is not plain data is reported by its line, and the rest is still read. */
export function readSettings(text: string): ReadSettings {
  if (text.length > MAX_SETTINGS_BYTES) return refusal(1, tooLarge('The text', MAX_SETTINGS_BYTES));
  const reader = new SettingsReader();
  try {
    for (const statement of statementsOf(tokensOf(text))) reader.read(statement);
  } catch (error) {
    if (error instanceof SettingsLimitError) return refusal(error.line, error.message);
    throw error;
  }
  return { settings: reader.result(), problems: reader.problems };
}

/** A whole file, in which what is not set has its default. */
export function readSettingsFile(text: string): ReadSettings & { readonly settings: AmavisSettings } {
  const read = readSettings(text);
  return { ...read, settings: { ...DEFAULT_SETTINGS, ...read.settings } };
}
