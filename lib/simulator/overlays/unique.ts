// The unique overlay: it refuses a value that another entry already has.
import { listed } from '@/lib/base/sentence';
import type { LocalSearch } from '@/lib/config/grammars/names';
import type { UniqueDomain } from '@/lib/config/grammars/unique';
import { hasSetting, isOn, lastSetting, settingsOf } from '@/lib/config/model/settings';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, ROOT_DN, isWithin, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { Attribute } from '@/lib/ldap/entry';
import type { Filter, FilterItem } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import { isSecretType } from '@/lib/ldap/secret-values';
import type { Operation } from '../operations/operation';
import { RESULT } from '../operations/result-codes';
import { searchInternally } from '../operations/search/internal-search';
import { isTrustedReplicator } from '../operations/write/preconditions';
import type { OverlayHooks, OverlayInstance } from './hooks';

/** One URL of a domain. */
interface Rule extends Omit<UniqueDomain, 'searches'> {
  readonly search: LocalSearch;
  readonly filter: Filter | undefined;
  readonly span: Span;
}

/** The older directives add up to one domain. */
function olderDomain({ overlay }: OverlayInstance): { value: UniqueDomain; span: Span }[] {
  if (!hasSetting(overlay, 'unique_base', 'unique_attributes', 'unique_ignore', 'unique_strict')) return [];
  const lists = [...settingsOf(overlay, 'unique_attributes'), ...settingsOf(overlay, 'unique_ignore')];
  const search: LocalSearch = {
    base: lastSetting(overlay, 'unique_base')?.value,
    attributes: lists.flatMap(({ value }) => value),
    scope: 'sub',
    filter: undefined,
    extensions: [],
  };
  const value = {
    isStrict: isOn(overlay, 'unique_strict'),
    ignores: hasSetting(overlay, 'unique_ignore'),
    searches: [search],
  };
  return [{ value, span: lists[0]?.directive.span ?? overlay.span }];
}

function rulesOf(instance: OverlayInstance): Rule[] {
  const domains = settingsOf(instance.overlay, 'unique_uri').map(({ value, directive: { span } }) => ({
    value,
    span,
  }));
  return [...olderDomain(instance), ...domains].flatMap(({ value: { searches, ...domain }, span }) =>
    searches.map((search) => ({
      ...domain,
      search,
      span,
      filter: typeof search.filter === 'object' ? search.filter : undefined,
    })),
  );
}

/** What no other entry may match. */
function testsOf({ search, ignores, isStrict }: Rule, written: readonly Attribute[]): FilterItem[] {
  return written.flatMap(({ description, values }): FilterItem[] => {
    const isCovered = search.attributes.length === 0 || search.attributes.includes(description) !== ignores;
    if (!isCovered || description.type.operational) return [];
    const attribute = description.name;
    if (values.length === 0) return isStrict ? [{ kind: 'present', attribute }] : [];
    return values.map((value) => ({ kind: 'equality', attribute, value }));
  });
}

function check(
  operation: Operation,
  instance: OverlayInstance,
  rule: Rule,
  dn: NormalDn,
  written: readonly Attribute[],
): void {
  const { database } = instance;
  const { schema } = operation.server;
  const { search, span } = rule;
  const tests = testsOf(rule, written);
  if (tests.length === 0) return;

  const anyValue: Filter = { kind: 'or', filters: tests };
  const { entries, refusal } = searchInternally(operation.asRootOf(database), database, {
    base: search.base ?? database.suffixes[0] ?? ROOT_DN,
    scope: search.scope ?? 'sub',
    filter: rule.filter ? { kind: 'and', filters: [rule.filter, anyValue] } : anyValue,
  });
  if (typeof refusal?.result === 'number' && refusal.result !== RESULT.noSuchObject)
    instance.refuse(operation, refusal.result, `The search for equal values fails. ${refusal.message}`, span);
  const other = entries.find(({ normalDn }) => normalDn !== dn);
  const names = listed([...new Set(tests.map(({ attribute }) => attribute ?? ''))], 'or');
  if (!other) return instance.explain(operation, 'passed', `No other entry has this ${names}.`, span);
  if (!search.scope)
    instance.giveUp(
      operation,
      `This URL has no scope, so whether slapd finds ${other.dn} depends on its indexes. Add ?sub.`,
      span,
    );
  const clash = tests.find((test) => compileFilter(test, schema)(other));
  const name = clash?.attribute ?? names;
  const isShown =
    clash &&
    'value' in clash &&
    typeof clash.value === 'string' &&
    !isSecretType(schema.describe(name)?.type);
  const reason =
    clash?.kind === 'present'
      ? `With strict, ${name} cannot be emptied while ${other.dn} has one.`
      : `${name} must be unique, and ${other.dn} already has ${isShown ? `"${String(clash.value)}"` : 'this value'}.`;
  instance.refuse(operation, RESULT.constraintViolation, reason, span, {
    attribute: name,
    value: clash && 'value' in clash ? clash.value : undefined,
  });
}

export function unique(instance: OverlayInstance): OverlayHooks {
  const rules = rulesOf(instance);
  /** A rule covers all entries below its base, whatever its scope. */
  const rulesFor = (operation: Operation, ...dns: readonly NormalDn[]): Rule[] =>
    isTrustedReplicator(operation, instance.database)
      ? []
      : rules.filter(({ search }) => dns.some((dn) => isWithin(dn, search.base ?? ROOT_DN)));
  return {
    add(operation, request, next) {
      const { entry } = request;
      // Only a new entry is itself tested with the filter.
      for (const rule of rulesFor(operation, entry.normalDn))
        if (!rule.filter || compileFilter(rule.filter, operation.server.schema)(entry) !== false)
          check(operation, instance, rule, entry.normalDn, entry.attributes);
      next(request);
    },
    modify(operation, request, next) {
      const written = request.changes.filter((change) => change.operation !== 'delete');
      for (const rule of rulesFor(operation, request.dn.normal))
        check(operation, instance, rule, request.dn.normal, written);
      next(request);
    },
    rename(operation, request, next) {
      const { dn, newDn, changes } = request;
      const written = changes.filter((change) => change.operation === 'ensure');
      for (const rule of rulesFor(operation, dn.normal, parentDn(newDn.normal)))
        check(operation, instance, rule, dn.normal, written);
      next(request);
    },
  };
}
