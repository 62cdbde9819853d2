// Narrows down the identities that can satisfy a set with both `user` and `this`, without evaluating it for each.
import { valueAt } from '@/lib/base/memo';
import { type SetExpression, mentions } from '@/lib/config/grammars/access/set-expression';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { type CompiledSet, SetEvaluator, type SetValues } from '@/lib/simulator/access/sets';
import { Unknown } from '@/lib/simulator/truth';
import type { Population } from './population';

interface UserIndex {
  readonly byValue: Map<string, number[]>;
  /** The identities for which this operand is unknown, which makes the whole set unknown. */
  readonly unknown: number[];
}

function isCombination(expression: SetExpression): expression is Extract<SetExpression, { kind: 'join' }> {
  return expression.kind === 'join' && expression.operator !== '+' && mentions(expression, 'user');
}

/** The operands that `&` and `|` combine. */
function partsOf(expression: SetExpression): SetExpression[] {
  return isCombination(expression)
    ? [...partsOf(expression.left), ...partsOf(expression.right)]
    : [expression];
}

/** The largest subexpressions that use `this` and not `user`. */
function entryPartsOf(expression: SetExpression): SetExpression[] {
  if (!mentions(expression, 'this')) return [];
  if (!mentions(expression, 'user')) return [expression];
  if (expression.kind === 'join')
    return [...entryPartsOf(expression.left), ...entryPartsOf(expression.right)];
  return 'from' in expression ? entryPartsOf(expression.from) : [];
}

export class SetCandidates {
  private readonly sets: SetEvaluator;
  private readonly compiled = new WeakMap<SetExpression, CompiledSet>();
  private readonly indexes = new Map<string, UserIndex>();

  constructor(private readonly population: Population) {
    this.sets = new SetEvaluator(population.server);
  }

  /** Equal for two entries on which the set matches the same users. */
  keyOf(expression: SetExpression, entry: Entry): string {
    const values = entryPartsOf(expression).map((part) => this.evaluate(part, entry));
    return JSON.stringify(values.map((each) => (each instanceof Unknown ? null : [...each])));
  }

  /** Includes every identity for which the set may be non-empty. */
  candidates(expression: SetExpression, entry: Entry): readonly number[] {
    const unknown: number[][] = [];
    for (const part of partsOf(expression)) {
      const canMatchAnyone = mentions(part, 'user')
        ? mentions(part, 'this')
        : this.evaluate(part, entry) instanceof Unknown;
      if (canMatchAnyone) return this.population.all;
      if (mentions(part, 'user')) unknown.push(this.indexOf(part, entry).unknown);
    }
    const usersMatching = this.usersMatching(expression, entry, undefined);
    return usersMatching ? [...new Set([...usersMatching, ...unknown.flat()])] : this.population.all;
  }

  /** The identities for which `part` can contain one of `wanted`, or any value. Undefined means all. */
  private usersMatching(
    part: SetExpression,
    entry: Entry,
    wanted: SetValues | undefined,
  ): number[] | undefined {
    if (!mentions(part, 'user')) return this.narrowed(part, entry, wanted).size > 0 ? undefined : [];
    if (!isCombination(part)) {
      const { byValue } = this.indexOf(part, entry);
      return wanted && [...wanted].flatMap((value) => byValue.get(value) ?? []);
    }
    const [fixed, other] = mentions(part.left, 'user') ? [part.right, part.left] : [part.left, part.right];
    if (part.operator === '&' && !mentions(fixed, 'user'))
      return this.usersMatching(other, entry, this.narrowed(fixed, entry, wanted));
    const [first, second] = [
      this.usersMatching(fixed, entry, wanted),
      this.usersMatching(other, entry, wanted),
    ];
    return part.operator === '&' ? (first ?? second) : first && second && [...first, ...second];
  }

  private narrowed(part: SetExpression, entry: Entry, wanted: SetValues | undefined): SetValues {
    const values = this.evaluate(part, entry);
    if (values instanceof Unknown) return new Set();
    return wanted ? new Set([...wanted].filter((value) => values.has(value))) : values;
  }

  private evaluate(part: SetExpression, entry: Entry, user = ROOT_DN): SetValues | Unknown {
    const evaluate = this.compiled.get(part) ?? this.sets.compile(part);
    this.compiled.set(part, evaluate);
    return evaluate(user, entry);
  }

  private indexOf(part: SetExpression, anyEntry: Entry): UserIndex {
    const text = JSON.stringify(part, (field, value: { name: string }) =>
      field === 'attribute' ? value.name : value,
    );
    return valueAt(this.indexes, text, () => {
      const index: UserIndex = { byValue: new Map(), unknown: [] };
      this.population.dns.forEach((user, identity) => {
        const values = this.evaluate(part, anyEntry, user);
        if (values instanceof Unknown) index.unknown.push(identity);
        else for (const value of values) valueAt(index.byValue, value, () => []).push(identity);
      });
      return index;
    });
  }
}
