// The values that a new entry must hold for a rule to let an actor add it. Whoever adds an entry chooses them.
import { NEEDS } from '@/lib/config/grammars/access/privileges';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { matches } from '../search/aims';
import type { Situation } from '../search/situation';
import { type Actor, effectiveDn } from '../search/steps';
import type { Values } from '../trusts/made-up-values';
import type { Permission, Trust } from '../trusts/trusts';
import type { Edit } from './edits';
import { editsToMatch } from './filter-edits';
import { slotsOn } from './move';

export function valuesOf(situation: Situation, edits: readonly Edit[], dn: string): Values {
  return edits.flatMap(({ operation, attribute: { name, type }, value }) =>
    operation === 'add' ? [[name, value ?? situation.madeUpValueOf(type, dn)] as const] : [],
  );
}

/** An entry with nothing but its DN, for asking what it would need. */
export function blankEntry(dn: NormalDn): Entry {
  return { dn, normalDn: dn, attributes: [] };
}

/** What makes a `dnattr` or a `set` hold for the actor on the new entry. */
function valuesToMeet(situation: Situation, trust: Trust, actor: Actor, entry: Entry): Values {
  if (trust.kind !== 'pair') return [];
  const { condition } = trust.compiled;
  const user = effectiveDn(actor);
  if (condition.kind === 'dnattr') return [[condition.attribute.name, situation.nameOf(user)]];
  if (condition.kind !== 'set') return [];
  const slot = slotsOn(situation, trust, entry, user).find(({ names }) => names.has(entry.normalDn));
  if (!slot) return [];
  const { name, type } = slot.attribute;
  return [[name, slot.values?.[0] ?? situation.madeUpValueOf(type, entry.dn)]];
}

function mayAdmit(
  { index: { server } }: Situation,
  { rule, clause, database, trusts }: Permission,
  dn: NormalDn,
): boolean {
  if (!rule || !clause || !(clause.grant.adds & NEEDS.add & ~NEEDS.delete)) return false;
  return (
    (!!rule.source.target.filter || trusts.some(({ kind }) => kind === 'pair')) &&
    database === server.accessDatabaseOf(dn) &&
    rule.coversAttribute(server.schema.builtIn('entry')) !== false &&
    rule.coversDn(dn) !== false
  );
}

export function* admittingValues(situation: Situation, dn: NormalDn): Generator<Values> {
  const { index, actors } = situation;
  const entry = blankEntry(dn);
  const seen = new Set(['[]']);
  for (const permission of index.levers) {
    if (!mayAdmit(situation, permission, dn)) continue;
    const { rule, trusts } = permission;
    const filter = rule?.source.target.filter?.filter;
    for (const actor of actors) {
      if (trusts.some((trust) => trust.kind === 'identity' && !matches(situation, actor, trust))) continue;
      const related = trusts.flatMap((trust) => valuesToMeet(situation, trust, actor, entry));
      for (const edits of filter ? editsToMatch(filter, true, entry, index) : [[]]) {
        const values = [...valuesOf(situation, edits, dn), ...related];
        const key = JSON.stringify(values);
        if (seen.has(key)) continue;
        seen.add(key);
        yield values;
      }
    }
  }
}
