import { failed, parsed, type Parsed, type ParseProblem } from '../parsed';
import { hexEscape, toByteString, unescapeValue, type Value } from '../value';

export type ComparisonKind = 'equality' | 'approximate' | 'greaterOrEqual' | 'lessOrEqual';

export interface SubstringsFilter {
  readonly kind: 'substrings';
  readonly attribute: string;
  readonly initial: Value | undefined;
  readonly any: readonly Value[];
  readonly final: Value | undefined;
}

export interface ExtensibleFilter {
  readonly kind: 'extensible';
  readonly attribute: string | undefined;
  readonly rule: string | undefined;
  readonly dnAttributes: boolean;
  readonly value: Value;
}

export type FilterItem = (
  | { readonly kind: 'present'; readonly attribute: string }
  | { readonly kind: ComparisonKind; readonly attribute: string; readonly value: Value }
  | SubstringsFilter
  | ExtensibleFilter
) & {
  /** Where the item's attribute stands, if it was read from text. */
  readonly start?: number;
};

export type Filter =
  | { readonly kind: 'and' | 'or'; readonly filters: readonly Filter[] }
  | { readonly kind: 'not'; readonly filter: Filter }
  | FilterItem;

/** Beyond slapd's default `maxfilterdepth` of 1,000, and well within the stack. */
const MAX_DEPTH = 1500;
const OID = '(?:[a-z][a-z0-9-]*|\\d+(?:\\.\\d+)*)';
const DESCRIPTION = `${OID}(?:;[a-z0-9-]+)*`;
const ATTRIBUTE = new RegExp(`^${DESCRIPTION}$`, 'i');
const EXTENSIBLE = new RegExp(`^(${DESCRIPTION})?(:dn)?(?::(${OID})?)?$`, 'i');
const VALUE_PIECE = /(?:[^\\()*]+|\\[0-9a-f]{2}|\\[\\()*])*/iy;
const OPERATORS: Readonly<Record<ComparisonKind, string>> = {
  equality: '=',
  approximate: '~=',
  greaterOrEqual: '>=',
  lessOrEqual: '<=',
};
const COMPARISONS: Readonly<Record<string, ComparisonKind>> = {
  '~': 'approximate',
  '>': 'greaterOrEqual',
  '<': 'lessOrEqual',
};

class Malformed extends Error implements ParseProblem {
  constructor(
    message: string,
    readonly start: number,
    readonly end: number = start + 1,
  ) {
    super(message);
  }
}

class FilterReader {
  private at = 0;

  constructor(private readonly text: string) {}

  read(): Filter {
    const filter = this.text.startsWith('(') ? this.enclosed(0) : this.item();
    if (this.at === this.text.length) return filter;
    const advice =
      this.text[this.at] === '(' ? ' To combine filters, write `(&…)` or `(|…)` around them.' : '';
    throw new Malformed(`The filter has ended before this.${advice}`, this.at, this.text.length);
  }

  private skipSpaces(): void {
    while (/[ \t\n]/.test(this.text.charAt(this.at))) this.at++;
  }

  private enclosed(depth: number): Filter {
    const open = this.at++;
    if (depth > MAX_DEPTH) throw new Malformed(`The filter is nested more than ${MAX_DEPTH} deep.`, open);
    this.skipSpaces();
    const operator = this.text[this.at];
    let filter: Filter;
    if (operator === '&' || operator === '|' || operator === '!') {
      this.at++;
      const filters: Filter[] = [];
      for (this.skipSpaces(); this.text[this.at] === '('; this.skipSpaces())
        filters.push(this.enclosed(depth + 1));
      filter =
        operator === '!' ? this.negation(filters, open) : { kind: operator === '&' ? 'and' : 'or', filters };
    } else filter = this.item();
    if (this.at >= this.text.length) throw new Malformed('This `(` is never closed.', open);
    if (this.text[this.at] !== ')') throw new Malformed('Expected `(` or `)` here.', this.at);
    this.at++;
    return filter;
  }

  private negation([filter, extra]: Filter[], open: number): Filter {
    if (filter && !extra && this.text[this.at - 1] === ')') return { kind: 'not', filter };
    throw new Malformed(
      '`!` takes exactly one filter and no space after it, as in `(!(cn=x))`.',
      open,
      this.at,
    );
  }

  private item(): FilterItem {
    const start = this.at;
    while (this.at < this.text.length && !'=()'.includes(this.text.charAt(this.at))) this.at++;
    if (this.text[this.at] !== '=') {
      throw new Malformed(
        'Expected a test such as `cn=value` here.',
        Math.max(0, Math.min(start, this.at - 1)),
        this.at,
      );
    }
    const left = this.text.slice(start, this.at++);
    if (left.endsWith(':')) return this.extensible(left.slice(0, -1), start);
    const kind = COMPARISONS[left.slice(-1)];
    const attribute = kind ? left.slice(0, -1) : left;
    if (!ATTRIBUTE.test(attribute)) {
      const message = attribute
        ? `\`${attribute}\` is not an attribute name.`
        : 'The attribute name is missing.';
      throw new Malformed(message, start, start + Math.max(1, attribute.length));
    }
    return kind ? { kind, attribute, value: this.wholeValue(), start } : this.pattern(attribute, start);
  }

  private extensible(left: string, start: number): FilterItem {
    const [, attribute, dn, rule] = EXTENSIBLE.exec(left) ?? [];
    if (!attribute && !rule) {
      throw new Malformed(
        'Expected `attribute:dn:rule:=`, with at least the attribute or the rule.',
        start,
        this.at,
      );
    }
    return {
      kind: 'extensible',
      attribute,
      rule,
      dnAttributes: dn !== undefined,
      value: this.wholeValue(),
      start,
    };
  }

  private pattern(attribute: string, start: number): FilterItem {
    const first = this.valuePiece();
    if (this.text[this.at] !== '*') return { kind: 'equality', attribute, value: first, start };
    const any: Value[] = [];
    while (this.text[this.at] === '*') {
      if (any.at(-1) === '')
        throw new Malformed('Two `*` cannot stand side by side.', this.at - 1, this.at + 1);
      this.at++;
      any.push(this.valuePiece());
    }
    const final = any.pop() || undefined;
    if (!first && !final && any.length === 0) return { kind: 'present', attribute, start };
    return { kind: 'substrings', attribute, initial: first || undefined, any, final, start };
  }

  private wholeValue(): Value {
    const value = this.valuePiece();
    if (this.text[this.at] === '*')
      throw new Malformed('Only `=` takes wildcards. Write `\\2a` for a `*`.', this.at);
    return value;
  }

  private valuePiece(): Value {
    VALUE_PIECE.lastIndex = this.at;
    const piece = VALUE_PIECE.exec(this.text)?.[0] ?? '';
    this.at += piece.length;
    if (this.text[this.at] === '(')
      throw new Malformed('Write `(` as `\\28` in a value, or close the test before it.', this.at);
    if (this.text[this.at] === '\\') throw new Malformed('Write a backslash as `\\5c` in a filter.', this.at);
    return unescapeValue(piece);
  }
}

/** Reads a filter as libldap does: RFC 4515, where a single test may go without its parentheses. */
export function parseFilter(text: string): Parsed<Filter> {
  try {
    return parsed(new FilterReader(text).read());
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    return failed(error.message, error.start, error.end);
  }
}

export function escapeFilterValue(value: Value): string {
  if (typeof value === 'string') return value.replace(/[\\()*\0\n\r]/g, hexEscape);
  return toByteString(value).replace(/[\\()*]|[^ -~]/g, hexEscape);
}

export function formatFilter(filter: Filter): string {
  switch (filter.kind) {
    case 'and':
    case 'or':
      return `(${filter.kind === 'and' ? '&' : '|'}${filter.filters.map(formatFilter).join('')})`;
    case 'not':
      return `(!${formatFilter(filter.filter)})`;
    case 'present':
      return `(${filter.attribute}=*)`;
    case 'substrings':
      return `(${filter.attribute}=${[filter.initial ?? '', ...filter.any, filter.final ?? ''].map(escapeFilterValue).join('*')})`;
    case 'extensible': {
      const left = [
        filter.attribute ?? '',
        ...(filter.dnAttributes ? ['dn'] : []),
        ...(filter.rule ? [filter.rule] : []),
      ];
      return `(${left.join(':')}:=${escapeFilterValue(filter.value)})`;
    }
    default:
      return `(${filter.attribute}${OPERATORS[filter.kind]}${escapeFilterValue(filter.value)})`;
  }
}

function operands(filter: Filter): readonly Filter[] {
  return 'filters' in filter ? filter.filters : filter.kind === 'not' ? [filter.filter] : [];
}

/** The tests of a filter, from left to right. */
export function filterItems(filter: Filter): FilterItem[] {
  return 'attribute' in filter ? [filter] : operands(filter).flatMap(filterItems);
}

/** The depth that slapd compares with `maxfilterdepth`: 0 for a single test. */
export function filterDepth(filter: Filter): number {
  return operands(filter).reduce((deepest, operand) => Math.max(deepest, 1 + filterDepth(operand)), 0);
}
