// The cases to evaluate for each identity and entry: attributes that the rules treat alike, and values that a rule names.
import { memoize, valueAt } from '@/lib/base/memo';
import { holdsDns } from '@/lib/config/grammars/access/group';
import type { AccessRule } from '@/lib/config/grammars/access/types';
import { serialized } from '@/lib/config/meaning/parsed-meaning';
import { findAttribute, normalValues } from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { isExemptFromWriteChecks } from '@/lib/simulator/access/evaluate';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import { rulesOf } from '@/lib/simulator/access/server-rules';
import { selectsValue } from '@/lib/simulator/access/target';
import { truthCode } from '../partition/rule-classifier';
import { type BeforeAndAfter, type Comparison, SIDES, onBothSides } from './comparison';

export const OWN_DN = Symbol("the requester's own DN");

export interface AttributeCase {
  readonly names: readonly string[];
  readonly attribute: BeforeAndAfter<AttributeDescription>;
  readonly value?: Value | typeof OWN_DN;
}

type Sides = Pick<Comparison, 'simulators'>;

/** Worth asking about even where no entry has them and no rule names them. */
const SENSITIVE = ['userPassword', 'authzTo'];

/** The attributes that matter also on an entry that lacks them: someone may add them. */
export function notableAttributes({ simulators }: Sides): Set<string> {
  const selectors = SIDES.flatMap((side) => rulesOf(simulators[side].server)).flatMap(
    ({ source }) => source.target.attributes?.selectors ?? [],
  );
  return new Set([
    ...SENSITIVE,
    ...selectors.flatMap((selector) => (selector.kind === 'attribute' ? selector.attribute.name : [])),
  ]);
}

export function attributesInDataset({ population }: Comparison): string[] {
  const held = new Set<AttributeDescription>();
  for (const { attributes } of population.entries)
    for (const { description } of attributes) held.add(description);
  return ['entry', 'children', ...[...held].map(({ name }) => name)];
}

export function attributeCases({ simulators }: Sides, names: readonly string[]): AttributeCase[] {
  const rules = onBothSides((side) => rulesOf(simulators[side].server));
  const classes = new Map<string, { names: string[]; attribute: BeforeAndAfter<AttributeDescription> }>();
  for (const name of new Set(names)) {
    const attribute = onBothSides((side) => {
      const description = simulators[side].server.schema.describeLoosely(name);
      if (!description) throw new Error(`"${name}" is not an attribute name.`);
      return description;
    });
    const traits = SIDES.map((side) => [
      isExemptFromWriteChecks(attribute[side]),
      ...rules[side].map((rule) => truthCode(rule.coversAttribute(attribute[side]))),
    ]);
    valueAt(classes, traits.join(), () => ({ names: [], attribute })).names.push(name);
  }
  return [...classes.values()];
}

function usesValueCaptures({ clauses }: AccessRule): boolean {
  return clauses.some(({ conditions }) =>
    conditions.some((condition) =>
      Object.values(condition).some(
        (part: unknown) => isTemplate(part) && part.references.some(({ from }) => from === 'value'),
      ),
    ),
  );
}

function isTemplate(part: unknown): part is { references: readonly { from: string }[] } {
  return typeof part === 'object' && part !== null && 'references' in part;
}

/**
 * One value for each combination of matching `val` rules, and the requester's own DN. `skipped` lists
 * attributes whose values cannot be grouped.
 */
export function valueCases(
  comparison: Sides,
  names: readonly string[],
): { cases: AttributeCase[]; skipped: string[] } {
  const { schema, dataset } = comparison.simulators.after.server;
  const cases: AttributeCase[] = [];
  const skipped: string[] = [];
  for (const attributeCase of names.flatMap((name) => attributeCases(comparison, [name]))) {
    const { attribute } = attributeCase;
    const rules = SIDES.flatMap((side) =>
      rulesOf(comparison.simulators[side].server).filter(
        (rule) => rule.coversAttribute(attribute[side]) !== false,
      ),
    ).map(({ source }) => source);
    if (rules.some(usesValueCaptures)) {
      skipped.push(attribute.after.name);
      continue;
    }
    if (
      holdsDns(attribute.after.type) &&
      rules.some(({ clauses }) => clauses.some(({ ownValueOnly }) => ownValueOnly))
    )
      cases.push({ ...attributeCase, value: OWN_DN });
    const selectors = rules.flatMap(({ target }) => target.value ?? []);
    if (selectors.length === 0) continue;
    const written = selectors.map((selector) =>
      selector.style === 'equal'
        ? selector.value
        : selector.style === 'regex'
          ? selector.pattern.sample()
          : selector.dn,
    );
    const stored = dataset.entries.flatMap((entry) => {
      const held = findAttribute(entry, attribute.after);
      return held ? normalValues(held, schema) : [];
    });
    // A value of the data may be a secret, so one that the rules spell out is preferred.
    const ways = new Map(
      [...new Set(stored), ...written].map((value) => [
        selectors.map((selector) => truthCode(selectsValue(selector, value, schema))).join(''),
        value,
      ]),
    );
    for (const [way, value] of ways) if (/[12]/.test(way)) cases.push({ ...attributeCase, value });
  }
  return { cases, skipped };
}

/** Leaves out the values for which both sides have the same rules, of which a rule for each group makes many. */
export function withoutUnchangedValues(
  { simulators }: Sides,
  cases: readonly AttributeCase[],
): readonly AttributeCase[] {
  const servers = onBothSides((side) => simulators[side].server);
  const layouts = onBothSides((side) => {
    const { config, databases, schemaDn } = servers[side];
    return JSON.stringify([
      config.release,
      schemaDn,
      databases.map(({ suffixes, rootDn }) => [suffixes, rootDn]),
    ]);
  });
  if (layouts.before !== layouts.after || !servers.before.schema.isSameAs(servers.after.schema)) return cases;
  const meanings = new Map<string, number>();
  const numberOf = memoize(({ source }: CompiledRule) =>
    valueAt(meanings, serialized(source, servers.after.schema), () => meanings.size),
  );
  return cases.filter(({ attribute, value }) => {
    if (value === OWN_DN) return true;
    const { before, after } = onBothSides((side) => {
      const { frontend, databases, schema } = servers[side];
      const mayApply = ({ source: { target } }: CompiledRule): boolean =>
        !target.value || selectsValue(target.value, value, schema) !== false;
      const lists = [frontend, ...databases].map(({ rules }) => [
        rules.all.length > 0,
        rules.forAttribute(attribute[side]).flatMap(({ rule }) => (mayApply(rule) ? numberOf(rule) : [])),
      ]);
      return JSON.stringify(lists);
    });
    return before !== after;
  });
}
