// Reads a set backwards: which attribute of which entries would need which value for the set to match.
import { memoize } from '@/lib/base/memo';
import { type SetExpression, mentions, parseSet } from '@/lib/config/grammars/access/set-expression';
import { parseAuthzRule } from '@/lib/ldap/authz-rule';
import { type NormalDn, ROOT_DN, inScope } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { CompiledCondition } from '@/lib/simulator/access/conditions';
import { SetEvaluator, type SetValues } from '@/lib/simulator/access/sets';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { Unknown } from '@/lib/simulator/truth';
import { requestOn } from './holders';

export interface Slot {
  /** The DNs of the entries that the set reads here. */
  readonly names: SetValues;
  readonly attribute: AttributeDescription;
  /** The entries depend on the requester. */
  readonly followsUser: boolean;
  /** Any of them will do. Undefined if any value at all will. */
  readonly values?: readonly string[];
  /** Where a name is a URL: the entries that have such a value, and the filter that they would have to match. */
  readonly searched?: readonly { readonly dn: NormalDn; readonly filter: Filter }[];
}

type Follow = Extract<SetExpression, { kind: 'follow' }>;

/** Of the values that would do equally well. */
const MAX_VALUES = 8;

function firstOf(values: Iterable<string>): string[] {
  const first = [];
  for (const value of values) if (first.push(value) >= MAX_VALUES) break;
  return first;
}

function followsIn(expression: SetExpression): Follow[] {
  if (expression.kind === 'join') return [...followsIn(expression.left), ...followsIn(expression.right)];
  if (expression.kind === 'follow') return [expression, ...followsIn(expression.from)];
  return expression.kind === 'ancestors' ? followsIn(expression.from) : [];
}

export class SetSlots {
  private readonly evaluator: SetEvaluator;
  private readonly compiled = memoize((part: SetExpression) => this.evaluator.compile(part));
  private readonly parsed = memoize((source: string) => {
    const tree = parseSet(source, this.server.schema);
    return tree.ok ? tree.value : undefined;
  });

  constructor(private readonly server: SimulatedServer) {
    this.evaluator = new SetEvaluator(server);
  }

  expressionOf({ expand }: CompiledCondition, target: Entry): SetExpression | undefined {
    const source = expand?.(requestOn(this.server, target));
    return typeof source === 'string' ? this.parsed(source) : undefined;
  }

  /** What the set reads whoever asks. */
  readBy(expression: SetExpression, target: Entry): Slot[] {
    return followsIn(expression)
      .filter((follow) => !mentions(follow, 'user'))
      .map((follow) => this.slotOf(follow, ROOT_DN, target));
  }

  /** The slots in which one more value could give `expression` one of the `wanted` values, or any. */
  toFill(expression: SetExpression, user: NormalDn, target: Entry, wanted?: readonly string[]): Slot[] {
    if (wanted?.length === 0) return [];
    const fill = (part: SetExpression, values: readonly string[] | undefined): Slot[] =>
      this.toFill(part, user, target, values);
    if (expression.kind === 'follow') {
      const { from, attribute, repeated } = expression;
      const holders = wanted ? this.holdersOf(attribute, wanted, repeated) : [];
      const values = wanted && (repeated ? [...wanted, ...holders] : wanted);
      const slot = this.slotOf(expression, user, target);
      return [{ ...slot, values, searched: this.searchedAmong(slot.names, holders) }, ...fill(from, holders)];
    }
    if (expression.kind !== 'join') return [];
    const { operator, left, right } = expression;
    if (operator === '|') return [...fill(left, wanted), ...fill(right, wanted)];
    const [inLeft, inRight] = [this.evaluate(left, user, target), this.evaluate(right, user, target)];
    if (operator === '&') {
      const among = (values: SetValues): string[] =>
        wanted?.filter((each) => values.has(each)) ?? firstOf(values);
      return [...fill(left, among(inRight)), ...fill(right, among(inLeft))];
    }
    const heads = wanted?.flatMap((text) =>
      firstOf(inRight).flatMap((tail) =>
        text.endsWith(tail) ? text.slice(0, text.length - tail.length) : [],
      ),
    );
    const tails = wanted?.flatMap((text) =>
      firstOf(inLeft).flatMap((head) => (text.startsWith(head) ? text.slice(head.length) : [])),
    );
    return [...fill(left, heads), ...fill(right, tails)];
  }

  private searchedAmong(names: SetValues, holders: readonly string[]): Slot['searched'] {
    return firstOf(names).flatMap((name) => {
      const rule = name.startsWith('ldap:///') ? parseAuthzRule(name, this.server.schema) : undefined;
      if (!rule?.ok || rule.value.kind !== 'search') return [];
      const { base, scope, filter } = rule.value;
      return (holders as NormalDn[]).flatMap((dn) =>
        filter && inScope(dn, base.normal, scope) ? { dn, filter } : [],
      );
    });
  }

  private slotOf(follow: Follow, user: NormalDn, target: Entry): Slot {
    const start = this.evaluate(follow.from, user, target);
    const names = follow.repeated ? new Set([...start, ...this.evaluate(follow, user, target)]) : start;
    return { names, attribute: follow.attribute, followsUser: mentions(follow, 'user') };
  }

  /** The entries that have one of the values, and with `repeated`, those that have one of these entries. */
  private holdersOf(attribute: AttributeDescription, values: readonly string[], repeated: boolean): string[] {
    if (attribute.name === 'entryDN') return [...values];
    const { dataset } = this.server;
    const sought = new Set(values);
    const found = new Set<string>();
    for (const value of sought)
      for (const entry of dataset.withValue(attribute, value)) {
        found.add(entry.normalDn);
        if (repeated) sought.add(entry.normalDn);
      }
    return repeated ? [...found] : firstOf(found);
  }

  private evaluate(part: SetExpression, user: NormalDn, target: Entry): SetValues {
    const values = this.compiled(part)(user, target);
    return values instanceof Unknown ? new Set() : values;
  }
}
