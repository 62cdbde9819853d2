// The constraint overlay: it refuses values by a pattern, a size, a count, a search or a set.
import { countOf } from '@/lib/base/plural';
import { shortened } from '@/lib/base/sentence';
import { mentions, parseSet } from '@/lib/config/grammars/access/set-expression';
import type { Constraint } from '@/lib/config/grammars/constraint';
import type { LocalSearch } from '@/lib/config/grammars/names';
import { isOn, settingsOf } from '@/lib/config/model/settings';
import type { Span } from '@/lib/config/syntax/types';
import { type DnForms, ROOT_DN, inScope } from '@/lib/ldap/dn/normal-dn';
import { type Attribute, type Entry, findAttribute } from '@/lib/ldap/entry';
import type { Culprit } from '@/lib/ldap/schema-violation';
import { parseFilter } from '@/lib/ldap/filter/filter';
import { isSecretType } from '@/lib/ldap/secret-values';
import { type Value, toByteString } from '@/lib/ldap/value';
import { SetEvaluator } from '../access/sets';
import { compileEntryFilter } from '../omitted-attributes';
import type { Operation } from '../operations/operation';
import { RESULT } from '../operations/result-codes';
import { searchInternally } from '../operations/search/internal-search';
import { type AttributeChange, applyModifications } from '../operations/write/modifications';
import { isTrustedReplicator } from '../operations/write/preconditions';
import type { OverlayHooks, OverlayInstance } from './hooks';
import { entryIn } from './own-requests';

interface Rule extends Constraint {
  readonly span: Span;
}

/** Completes a sentence about a value. An add ends with `result`, and every other change with 19. */
interface Fault {
  readonly problem: string;
  readonly result?: number;
}

/** The search is made with the requester's rights, and the value goes into its filter unescaped. */
function faultBySearch(operation: Operation, search: LocalSearch, value: Value): Fault | undefined {
  const {
    base = ROOT_DN,
    scope = 'base',
    attributes,
    filter = { kind: 'present', attribute: 'objectClass' },
  } = search;
  const database = operation.server.superiorOf(base);
  if (!database)
    return { problem: `is looked up in "${base}", which no database holds`, result: RESULT.noSuchObject };
  const anyValue = parseFilter(`(|${attributes.map(({ name }) => `(${name}=${String(value)})`).join('')})`);
  if (!anyValue.ok || typeof filter === 'string')
    return { problem: 'gives a broken search filter', result: RESULT.other };
  const { entries, refusal } = searchInternally(operation.untraced(), database, {
    base,
    scope,
    filter: { kind: 'and', filters: [filter, anyValue.value] },
  });
  if (typeof refusal?.result === 'number' && refusal.result !== RESULT.noSuchObject)
    return { problem: `cannot be looked up in ${base} by the requester`, result: refusal.result };
  const names = attributes.map(({ name }) => name).join(' or ');
  return entries.length > 0
    ? undefined
    : { problem: `is the ${names} of no entry that the requester finds in ${base}` };
}

/** The overlay's checks of one request on one entry. */
class Checks {
  constructor(
    private readonly operation: Operation,
    private readonly instance: OverlayInstance,
    /** As it is added, or as it was before the change. */
    private readonly entry: Entry,
  ) {}

  covers({ restriction }: Rule): boolean {
    const { operation, instance, entry } = this;
    const { base, scope = 'base', filter } = restriction ?? {};
    if (base !== undefined && !inScope(entry.normalDn, base, scope)) return false;
    if (typeof filter !== 'object') return true;
    const { database } = instance;
    const root = operation.asRootOf(database);
    return operation.requireKnown(
      compileEntryFilter(operation.server, filter)(entry, (attribute, value) =>
        root.hasAccess({ database, entry, attribute, value, level: 'search' }),
      ),
    );
  }

  count({ test, span }: Rule, name: string, count: number): void {
    if (test.kind === 'count' && count > test.most)
      this.refuse(`${name} of ${this.entry.dn} may have at most ${countOf(test.most, 'value')}.`, span);
  }

  /** `result` is the entry as it would be stored. */
  values(rule: Rule, { description, values }: Attribute, result: () => Entry, isAdd = false): void {
    const { test, span } = rule;
    if (test.kind === 'set' && !this.isInSet(test.expression, result()))
      this.refuse(
        `With this ${description.name}, the set ${test.expression} is empty for ${this.entry.dn}.`,
        span,
        undefined,
        { attribute: description.name },
      );
    for (const value of values) {
      const fault = this.faultOf(rule, value);
      if (!fault) continue;
      const shown =
        typeof value === 'string' && !isSecretType(description.type)
          ? `The value "${shortened(value)}"`
          : 'A value';
      this.refuse(
        `${shown} of ${description.name} ${fault.problem}.`,
        span,
        isAdd ? fault.result : undefined,
        { attribute: description.name, value },
      );
    }
    this.instance.explain(this.operation, 'passed', `${description.name} meets this constraint.`, span);
  }

  refuse(reason: string, span?: Span, result: number = RESULT.constraintViolation, culprit?: Culprit): never {
    return this.instance.refuse(this.operation, result, reason, span, culprit);
  }

  private faultOf({ test, span }: Rule, value: Value): Fault | undefined {
    if (test.kind === 'uri') return faultBySearch(this.operation, test.search, value);
    if (test.kind === 'size')
      return toByteString(value).length > test.most
        ? { problem: `is longer than ${countOf(test.most, 'byte')}` }
        : undefined;
    if (test.kind !== 'regex' && test.kind !== 'negregex') return undefined;
    const { pattern } = test;
    if (pattern.undecidable || typeof value !== 'string')
      return this.instance.giveUp(
        this.operation,
        pattern.undecidable ?? 'A pattern is not tried on a binary value.',
        span,
      );
    // slapd's patterns end at a NUL.
    const matches = pattern.test(value.replace(/\0.*/s, ''));
    if (matches === (test.kind === 'regex')) return undefined;
    return { problem: `${matches ? 'matches' : 'does not match'} ${pattern.source}` };
  }

  private isInSet(expression: string, entry: Entry): boolean {
    const { server, requester } = this.operation;
    const set = parseSet(expression, server.schema);
    if (!set.ok || (requester.dn === ROOT_DN && mentions(set.value, 'user'))) return false;
    return (
      this.operation.requireKnown(new SetEvaluator(server).compile(set.value)(requester.dn, entry)).size > 0
    );
  }
}

/**
 * The count that slapd expects after a change. It does not look at the values, and of several attributes in one
 * constraint it takes only what the last has now.
 */
function expectedCount({ attributes }: Rule, entry: Entry, changes: readonly AttributeChange[]): number {
  const stored = (attribute = attributes[0]): number =>
    (attribute && findAttribute(entry, attribute)?.values.length) ?? 0;
  const own = changes.filter(({ description }) => description === attributes[0]);
  if (own.some(({ operation }) => operation === 'increment')) return Infinity;
  if (attributes.length > 1) return stored(attributes.at(-1));
  return own.reduce((count, { operation, values: { length } }) => {
    if (operation === 'delete') return length === 0 ? 0 : Math.max(count - length, 0);
    return operation === 'replace' ? length : count + length;
  }, stored());
}

export function constraint(instance: OverlayInstance): OverlayHooks {
  const { overlay, database } = instance;
  const rules: Rule[] = settingsOf(overlay, 'constraint_attribute').map(({ value, directive: { span } }) => ({
    ...value,
    span,
  }));
  const rulesOn = (checks: Checks, { description }: Attribute): Rule[] =>
    description.type.operational
      ? []
      : rules.filter((rule) => rule.attributes.includes(description) && checks.covers(rule));

  function checkChanges(
    operation: Operation,
    dn: DnForms,
    changes: readonly AttributeChange[],
    newDn = dn,
  ): void {
    if (isTrustedReplicator(operation, database)) return;
    if (changes.length === 0 && !isOn(overlay, 'constraint_allowempty'))
      instance.refuse(operation, RESULT.invalidAttributeSyntax, 'The change has no modifications.');
    const entry = entryIn(operation, database, dn.normal);
    if (!entry) return;
    const checks = new Checks(operation, instance, entry);
    for (const rule of rules.filter((each) => each.test.kind === 'count' && checks.covers(each)))
      checks.count(rule, rule.attributes.at(-1)?.name ?? '', expectedCount(rule, entry, changes));
    const changed = (): Entry => {
      let result = { ...entry, dn: newDn.pretty, normalDn: newDn.normal };
      const trial = operation.untraced();
      const refusal = trial.attempt(() => (result = applyModifications(trial, result, changes)));
      return refusal ? checks.refuse(refusal.message) : result;
    };
    for (const change of changes) {
      if (change.operation === 'delete' || change.operation === 'increment' || change.values.length === 0)
        continue;
      for (const rule of rulesOn(checks, change)) checks.values(rule, change, changed);
    }
  }

  return {
    add(operation, request, next) {
      const { entry } = request;
      const checks = new Checks(operation, instance, entry);
      for (const attribute of isTrustedReplicator(operation, database) ? [] : entry.attributes) {
        for (const rule of rulesOn(checks, attribute)) {
          checks.count(rule, attribute.description.name, attribute.values.length);
          checks.values(rule, attribute, () => entry, true);
        }
      }
      next(request);
    },
    modify(operation, request, next) {
      checkChanges(operation, request.dn, request.changes);
      next(request);
    },
    rename(operation, request, next) {
      checkChanges(operation, request.dn, request.changes, request.newDn);
      next(request);
    },
  };
}
