// Who can satisfy a set that speaks of both the user and the entry, without trying everybody.
import { type SetExpression, mentions } from '@/lib/config/grammars/access/set-expression';
import type { Entry } from '@/lib/ldap/entry';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { type CompiledSet, Sets, type Values } from '@/lib/simulator/access/sets';
import { valueAt } from '@/lib/base/memo';
import { Unknown } from '@/lib/simulator/truth';
import type { Population } from './population';

interface UserIndex {
  readonly byValue: Map<string, number[]>;
  /** Those for whom the part is unknown, and with it the whole set. */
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

/** The largest parts that speak of the entry and not of the user. */
function entryPartsOf(expression: SetExpression): SetExpression[] {
  if (!mentions(expression, 'this')) return [];
  if (!mentions(expression, 'user')) return [expression];
  if (expression.kind === 'join')
    return [...entryPartsOf(expression.left), ...entryPartsOf(expression.right)];
  return 'from' in expression ? entryPartsOf(expression.from) : [];
}

export class SetHolders {
  private readonly sets: Sets;
  private readonly compiled = new WeakMap<SetExpression, CompiledSet>();
  private readonly indexes = new Map<string, UserIndex>();

  constructor(private readonly population: Population) {
    this.sets = new Sets(population.server);
  }

  /** Equal for two entries on which the set admits the same users. */
  keyOf(expression: SetExpression, entry: Entry): string {
    const values = entryPartsOf(expression).map((part) => this.evaluate(part, entry));
    return JSON.stringify(values.map((each) => (each instanceof Unknown ? null : [...each])));
  }

  /** At least those for whom the set is not surely empty. */
  candidates(expression: SetExpression, entry: Entry): readonly number[] {
    const unknown: number[][] = [];
    for (const part of partsOf(expression)) {
      const isOpen = mentions(part, 'user')
        ? mentions(part, 'this')
        : this.evaluate(part, entry) instanceof Unknown;
      if (isOpen) return this.population.all;
      if (mentions(part, 'user')) unknown.push(this.indexOf(part, entry).unknown);
    }
    const holders = this.holders(expression, entry, undefined);
    return holders ? [...new Set([...holders, ...unknown.flat()])] : this.population.all;
  }

  /** Those for whom the part can hold one of `wanted`, or any value. Undefined is everybody. */
  private holders(part: SetExpression, entry: Entry, wanted: Values | undefined): number[] | undefined {
    if (!mentions(part, 'user')) return this.narrowed(part, entry, wanted).size > 0 ? undefined : [];
    if (!isCombination(part)) {
      const { byValue } = this.indexOf(part, entry);
      return wanted && [...wanted].flatMap((value) => byValue.get(value) ?? []);
    }
    const [fixed, other] = mentions(part.left, 'user') ? [part.right, part.left] : [part.left, part.right];
    if (part.operator === '&' && !mentions(fixed, 'user'))
      return this.holders(other, entry, this.narrowed(fixed, entry, wanted));
    const [first, second] = [this.holders(fixed, entry, wanted), this.holders(other, entry, wanted)];
    return part.operator === '&' ? (first ?? second) : first && second && [...first, ...second];
  }

  private narrowed(part: SetExpression, entry: Entry, wanted: Values | undefined): Values {
    const values = this.evaluate(part, entry);
    if (values instanceof Unknown) return new Set();
    return wanted ? new Set([...wanted].filter((value) => values.has(value))) : values;
  }

  private evaluate(part: SetExpression, entry: Entry, user = ROOT_DN): Values | Unknown {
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
