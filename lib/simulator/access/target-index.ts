// Finds the rules that may cover an entry without trying them all. Each rule is filed under something that an entry
// must have for it to apply: a DN above it, a part of its DN, or a value.
import { addCount, memoize, valueAt } from '@/lib/base/memo';
import type { AccessTarget } from '@/lib/config/grammars/access/types';
import { HIDDEN_VALUE } from '@/lib/config/stand-ins';
import { equalityKeyOf } from '@/lib/ldap/dataset/filter-pool';
import { BY_VALUE } from '@/lib/ldap/dataset/index-kinds';
import { ROOT_DN, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Filter, formatFilter } from '@/lib/ldap/filter/filter';
import type { Pattern } from '@/lib/ldap/pattern/pattern';
import { foldCase } from '@/lib/ldap/pattern/tree';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type AttributeDescription, isSubtype } from '@/lib/ldap/schema/types';
import { type Value, toByteString } from '@/lib/ldap/value';
import type { TargetEntry } from './request';
import type { Candidate, CompiledRule } from './rule';
import { dnKeyOf, selectsValue } from './target';

type Shelf = 'dn' | 'dn value' | AttributeDescription;
/** An entry must have one of these. */
type Requirement = readonly { readonly shelf: Shelf; readonly key: string }[];

/** The values of a DN's text, each with the `=` before it and the comma after it. */
export function dnValuesIn(folded: string): string[] {
  return folded.match(/=[^=,]*,/g) ?? [];
}

/** Those of `dnValuesIn` that every DN has which the pattern matches. */
export function dnValuesOfPattern({ shape, undecidable }: Pattern): string[] {
  if (undecidable) return [];
  return [shape.head, shape.tail, shape.longestLiteral].flatMap((literal) => dnValuesIn(foldCase(literal)));
}

function requirementsOfFilter(filter: Filter, schema: Schema): Requirement[] {
  if (filter.kind === 'and') return filter.filters.flatMap((part) => requirementsOfFilter(part, schema));
  if (filter.kind === 'or') {
    const firsts = filter.filters.map((part) => requirementsOfFilter(part, schema)[0]);
    return firsts.length > 0 && firsts.every((each) => each !== undefined) ? [firsts.flat()] : [];
  }
  if (filter.kind !== 'equality') return [];
  const [shelf, key] = [schema.describe(filter.attribute), equalityKeyOf(filter, schema)];
  // An operational attribute may be computed, or missing from the export.
  return shelf && !shelf.type.operational && key !== undefined ? [[{ shelf, key }]] : [];
}

function requirementsOf({ dn, filter, value }: AccessTarget, schema: Schema): Requirement[] {
  const ofDn: Requirement[] = !dn
    ? []
    : dn.style === 'regex'
      ? dnValuesOfPattern(dn.pattern).map((key) => [{ shelf: 'dn value', key }])
      : [[{ shelf: 'dn', key: dn.dn }]];
  // slapd notes a `val` rule before it tries the filter, and a masked filter is unknown on every entry.
  if (!filter || value || formatFilter(filter.filter).includes(HIDDEN_VALUE)) return ofDn;
  return [...ofDn, ...requirementsOfFilter(filter.filter, schema)];
}

/** Trying so few `val` rules costs less than remembering which select a value. */
const FEW_VALUE_RULES = 16;

/** Returns a function that leaves out the rules for other values. */
export function narrowerByValue(
  candidates: readonly Candidate[],
  schema: Schema,
): (value: Value | undefined) => readonly Candidate[] {
  if (candidates.filter(({ rule }) => rule.source.target.value).length <= FEW_VALUE_RULES)
    return () => candidates;
  const lists = new Map<string, readonly Candidate[]>();
  return memoize((value) => {
    const scopes = new Set<string>();
    const kept = candidates.filter(
      ({
        rule: {
          source: { target },
        },
      }) => {
        if (!target.value || selectsValue(target.value, value, schema) !== false) return true;
        // A decision notes the first `val` rule for the entry, whichever value it is for.
        return value !== undefined && scopes.size < scopes.add(dnKeyOf(target)).size;
      },
    );
    return valueAt(lists, kept.map(({ rule }) => rule.place.position).join(), () => kept);
  });
}

export class TargetIndex {
  private readonly unfiled: CompiledRule[] = [];
  private readonly shelves = new Map<Shelf, Map<string, number>>();
  private readonly files: CompiledRule[][] = [];
  private last: { entry: TargetEntry; rules: readonly CompiledRule[] } | undefined;

  private readonly shelvesFor = memoize((held: AttributeDescription) =>
    [...this.shelves.keys()].flatMap((shelf) =>
      typeof shelf !== 'string' && isSubtype(held, shelf) ? shelf : [],
    ),
  );

  private readonly rulesIn = memoize((files: string) => {
    const filed = files ? files.split(',').flatMap((file) => this.files[Number(file)] ?? []) : [];
    return [...new Set([...this.unfiled, ...filed])].sort((a, b) => a.place.position - b.place.position);
  });

  constructor(
    private readonly all: readonly CompiledRule[],
    private readonly schema: Schema,
  ) {
    const options = all.map(({ source }) => requirementsOf(source.target, schema));
    const uses = new Map<string, number>();
    for (const { key } of options.flat(2)) addCount(uses, key, 1);
    const costOf = (requirement: Requirement): number =>
      requirement.reduce((sum, { key }) => sum + (uses.get(key) ?? 0), 0);
    for (const rule of all) {
      const [rarest] = options[rule.place.position]?.sort((a, b) => costOf(a) - costOf(b)) ?? [];
      if (!rarest) this.unfiled.push(rule);
      for (const { shelf, key } of rarest ?? []) {
        const files = valueAt(this.shelves, shelf, () => new Map<string, number>());
        this.files[valueAt(files, key, () => this.files.push([]) - 1)]?.push(rule);
      }
    }
  }

  rulesFor(entry: TargetEntry): readonly CompiledRule[] {
    if (this.last?.entry !== entry) {
      const files = entry.unknownContents ? undefined : this.filesOf(entry);
      this.last = { entry, rules: files ? this.rulesIn(files.join()) : this.all };
    }
    return this.last.rules;
  }

  /** Undefined if the entry's values cannot be looked up. */
  private filesOf({ normalDn, attributes }: TargetEntry): number[] | undefined {
    const found: number[] = [];
    const look = (shelf: Shelf, key: string): void => {
      const file = this.shelves.get(shelf)?.get(key);
      if (file !== undefined) found.push(file);
    };
    for (let dn = normalDn; dn !== ROOT_DN; dn = parentDn(dn)) look('dn', dn);
    look('dn', ROOT_DN);
    if (this.shelves.has('dn value'))
      for (const key of dnValuesIn(foldCase(toByteString(normalDn)))) look('dn value', key);
    for (const attribute of attributes)
      for (const shelf of this.shelvesFor(attribute.description)) {
        if (attribute.description.type.equality !== shelf.type.equality) return undefined;
        for (const key of BY_VALUE(attribute, this.schema)) look(shelf, key);
      }
    return found;
  }
}
