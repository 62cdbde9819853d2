import { memoize } from '@/lib/base/memo';
import { type SetExpression, type SetOperator, mentions } from '@/lib/config/grammars/access/set-expression';
import { CONFIG_SUFFIX } from '@/lib/config/model/select';
import { type NormalDn, ROOT_DN, normalizeDn, parentDn, isWithin } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute, normalValues } from '@/lib/ldap/entry';
import { parseFilter } from '@/lib/ldap/filter/filter';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { parseLdapUrl } from '@/lib/ldap/url';
import { toBase64 } from '@/lib/ldap/value';
import { compileEntryFilter, whyOmitted } from '../omitted-attributes';
import type { SimulatedServer } from '../simulated-server';
import { Unknown } from '../truth';
import { type TargetEntry, entrySeenByRule } from './request';

export type SetValues = ReadonlySet<string>;

export type CompiledSet = (user: NormalDn, target: TargetEntry) => SetValues | Unknown;

const MAX_CONCATENATIONS = 1_000_000;

function join(operator: SetOperator, left: SetValues, right: SetValues): SetValues | Unknown {
  if (operator === '|')
    return left.size === 0 ? right : right.size === 0 ? left : new Set([...left, ...right]);
  const result = new Set<string>();
  if (operator === '&') {
    const [smaller, larger] = left.size < right.size ? [left, right] : [right, left];
    for (const value of smaller) if (larger.has(value)) result.add(value);
    return result;
  }
  if (left.size * right.size > MAX_CONCATENATIONS)
    return new Unknown('A set joins more texts with + than can be tried.');
  for (const first of left) for (const second of right) result.add(first + second);
  return result;
}

function ancestors(names: SetValues, level: number | 'all'): SetValues {
  const result = new Set<string>();
  for (const name of names) {
    let dn = name as NormalDn;
    for (let step = 0; dn !== ROOT_DN && step !== level; step++, dn = parentDn(dn))
      if (level === 'all') result.add(dn);
    result.add(dn);
  }
  return result;
}

/** What cn=config holds is not known, except that it is none of a person's attributes. */
function mayBeInConfig({ type }: AttributeDescription): boolean {
  return type.operational || /^(olc|cn$|objectClass$)/.test(type.name);
}

/** Evaluates set expressions. They read entries without any access check. */
export class SetEvaluator {
  private readonly normalized: (name: string) => NormalDn | undefined;

  constructor(private readonly server: SimulatedServer) {
    this.normalized = memoize((name) => {
      const dn = normalizeDn(name, server.schema);
      return dn.ok ? dn.value : undefined;
    });
  }

  compile(expression: SetExpression): CompiledSet {
    const evaluate = this.compileStep(expression);
    const [usesUser, usesTarget] = [mentions(expression, 'user'), mentions(expression, 'this')];
    if (expression.kind !== 'follow' || (usesUser && usesTarget)) return evaluate;
    let current: Parameters<CompiledSet>;
    const remembered = this.server.memoizeUntilChange<string, SetValues | Unknown>(() =>
      evaluate(...current),
    );
    return (user, target) => {
      // A target that is not the stored entry changes what a look-up finds.
      if (this.server.dataset.get(target.normalDn) !== target) return evaluate(user, target);
      current = [user, target];
      return remembered(usesUser ? user : usesTarget ? target.normalDn : '');
    };
  }

  private compileStep(expression: SetExpression): CompiledSet {
    switch (expression.kind) {
      case 'user':
        return (user) => new Set([user]);
      case 'this':
        return (_user, target) => new Set([target.normalDn]);
      case 'text': {
        const values = new Set([expression.text]);
        return () => values;
      }
      case 'join': {
        const [left, right] = [this.compile(expression.left), this.compile(expression.right)];
        return (user, target) => {
          const first = left(user, target);
          const second = right(user, target);
          if (first instanceof Unknown) return first;
          return second instanceof Unknown ? second : join(expression.operator, first, second);
        };
      }
      default: {
        const from = this.compile(expression.from);
        return (user, target) => {
          const names = from(user, target);
          if (names instanceof Unknown) return names;
          if (expression.kind === 'ancestors') return ancestors(names, expression.level);
          return this.follow(names, expression.attribute, expression.repeated, target);
        };
      }
    }
  }

  private follow(
    names: SetValues,
    attribute: AttributeDescription,
    repeated: boolean,
    target: TargetEntry,
  ): SetValues | Unknown {
    const found = new Set<string>();
    // Iterating `found` also visits what is added to it on the way.
    for (const round of repeated ? [names, found] : [names]) {
      for (const name of round) {
        const values = /^ldap:\/\/\//i.test(name)
          ? this.search(name, attribute)
          : this.read(name, attribute, target);
        if (values instanceof Unknown) return values;
        for (const value of values) found.add(value);
      }
    }
    return found;
  }

  private read(
    name: string,
    attribute: AttributeDescription,
    target: TargetEntry,
  ): readonly string[] | Unknown {
    const dn = this.server.dataset.get(name as NormalDn)?.normalDn ?? this.normalized(name);
    if (dn === undefined) return [];
    if (attribute.name === 'entryDN') return [dn];
    if (isWithin(dn, CONFIG_SUFFIX) && !mayBeInConfig(attribute)) return [];
    const entry = entrySeenByRule(this.server, dn, target);
    if (entry === undefined || entry instanceof Unknown) return entry ?? [];
    return (
      (this.server.dataset.get(dn) && whyOmitted(this.server, attribute)) ?? this.valuesOf(entry, attribute)
    );
  }

  private search(text: string, attribute: AttributeDescription): readonly string[] | Unknown {
    const { schema, dataset } = this.server;
    const url = parseLdapUrl(text);
    if (!url.ok || url.value.extensions.length > 0) return [];
    const base = this.normalized(url.value.dn);
    const filter = parseFilter(url.value.filter ?? '(objectClass=*)');
    const database = base === undefined ? undefined : this.server.superiorOf(base);
    if (base === undefined || !database || !filter.ok) return [];
    if (!database.rootDn)
      return new Unknown(`A set searches ${database.label}, which has no rootdn to search as.`);
    const baseEntry = this.server.lookUp(base);
    if (baseEntry === undefined || baseEntry instanceof Unknown) return baseEntry ?? [];
    const matches = compileEntryFilter(this.server, filter.value);
    const wanted = [...url.value.attributes.flatMap((name) => schema.describe(name) ?? []), attribute];
    const [omitted] = wanted.flatMap((description) => whyOmitted(this.server, description) ?? []);
    const found: Entry[] = [];
    for (const entry of dataset.walk(base, url.value.scope ?? 'base')) {
      const isMatch = this.server.superiorOf(entry.normalDn) === database && matches(entry);
      if (isMatch instanceof Unknown) return isMatch;
      if (isMatch && omitted) return omitted;
      if (isMatch) found.push(entry);
    }
    return found.flatMap((entry) => wanted.flatMap((description) => this.valuesOf(entry, description)));
  }

  private valuesOf(entry: Entry, description: AttributeDescription): readonly string[] {
    if (description.name === 'entryDN') return [entry.normalDn];
    const attribute = findAttribute(entry, description);
    const values = attribute ? normalValues(attribute, this.server.schema) : [];
    return values.map((value) => (typeof value === 'string' ? value : `\0${toBase64(value)}`));
  }
}
