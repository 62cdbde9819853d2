import { type ParseProblem, type Parsed, parsed } from '@/lib/ldap/parsed';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AttributeDescription } from '@/lib/ldap/schema/types';

export type SetOperator = '&' | '|' | '+';

export type SetExpression =
  | { readonly kind: 'user' | 'this' }
  | { readonly kind: 'text'; readonly text: string }
  | {
      readonly kind: 'join';
      readonly operator: SetOperator;
      readonly left: SetExpression;
      readonly right: SetExpression;
    }
  | {
      readonly kind: 'follow';
      readonly from: SetExpression;
      readonly attribute: AttributeDescription;
      readonly repeated: boolean;
    }
  | { readonly kind: 'ancestors'; readonly from: SetExpression; readonly level: number | 'all' };

const MAX_NESTING = 63;
const MAX_STEPS = 1000;
const SPACES = /[ \t\r\n]*/y;
const NAME = /[a-z\d](?:[a-z\d.;]|-(?=[a-z\d.;-]))*/iy;

class BadSet extends Error {
  constructor(readonly problem: ParseProblem) {
    super(problem.message);
  }
}

class SetReader {
  private at = 0;
  private steps = 0;

  constructor(
    private readonly source: string,
    private readonly schema: Schema,
  ) {}

  whole(): SetExpression {
    const expression = this.expression(0);
    if (this.at < this.source.length) this.fail('expected &, | or + here');
    return expression;
  }

  /** All operators bind alike, from left to right. */
  private expression(depth: number): SetExpression {
    let left = this.path(depth);
    for (let operator = this.take(/[&|+]/y); operator; operator = this.take(/[&|+]/y)) {
      left = { kind: 'join', operator: operator as SetOperator, left, right: this.path(depth) };
    }
    return left;
  }

  private path(depth: number): SetExpression {
    let from = this.start(depth);
    while (this.take(/\/|->/y)) {
      const level = this.take(/-(\*|\d+)/y)?.slice(1);
      if (level) {
        from = { kind: 'ancestors', from, level: level === '*' ? 'all' : Number(level) };
        continue;
      }
      const name = this.take(NAME) ?? this.fail('expected an attribute here');
      const attribute =
        this.schema.describe(name) ?? this.fail(`the schema has no attribute "${name}"`, name.length);
      const repeated = this.source[this.at] === '*';
      if (repeated) this.at++;
      from = { kind: 'follow', from, attribute, repeated };
    }
    return from;
  }

  private start(depth: number): SetExpression {
    if (this.take(/\(/y)) {
      if (depth >= MAX_NESTING) this.fail('the brackets are nested too deeply');
      const inner = this.expression(depth + 1);
      return this.take(/\)/y) ? inner : this.fail('expected a closing bracket here');
    }
    const text = this.take(/\[[^\]]*\]/y);
    if (text) return { kind: 'text', text: text.slice(1, -1) };
    const name = this.take(NAME);
    if (name === 'user' || name === 'this') return { kind: name };
    return this.fail('expected user, this, [text] or an opening bracket here', name?.length);
  }

  private take(token: RegExp): string | undefined {
    SPACES.lastIndex = this.at;
    this.at += SPACES.exec(this.source)?.[0].length ?? 0;
    token.lastIndex = this.at;
    const found = token.exec(this.source)?.[0];
    if (found && ++this.steps > MAX_STEPS) this.fail(`it has more than ${MAX_STEPS} parts`);
    this.at += found?.length ?? 0;
    return found;
  }

  private fail(message: string, taken = 0): never {
    throw new BadSet({ message, start: this.at - taken, end: taken ? this.at : this.at + 1 });
  }
}

/** slapd reads a set only when it uses it, and a clause with a broken one never matches. */
export function parseSet(source: string, schema: Schema): Parsed<SetExpression> {
  try {
    return parsed(new SetReader(source, schema).whole());
  } catch (error) {
    if (error instanceof BadSet) return { ok: false, error: error.problem };
    throw error;
  }
}

export function mentions(expression: SetExpression, kind: 'user' | 'this'): boolean {
  if (expression.kind === 'join') return mentions(expression.left, kind) || mentions(expression.right, kind);
  return 'from' in expression ? mentions(expression.from, kind) : expression.kind === kind;
}
