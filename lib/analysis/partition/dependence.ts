// Whether a clause's condition depends on the identity, the entry or both, and which identities it can match.
import { memoize } from '@/lib/base/memo';
import { type SetExpression, mentions, parseSet } from '@/lib/config/grammars/access/set-expression';
import { fixedText } from '@/lib/config/grammars/access/template';
import type { Condition } from '@/lib/config/grammars/access/types';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, attributesUnder, normalValues } from '@/lib/ldap/entry';
import { compilePattern } from '@/lib/ldap/pattern/pattern';
import { GroupMembership } from '@/lib/simulator/access/groups';
import type { TargetEntry } from '@/lib/simulator/access/request';
import { ancestorsOf } from '../reachability/relations';
import { ANONYMOUS, type Population } from './population';
import type { SetCandidates } from './set-candidates';

/** The identities that a condition may match on one entry. Each must still pass the condition's test. */
interface CandidateIdentities {
  /** Entries with the same key have the same identities. Without a key, the list is not shared. */
  readonly key?: string;
  readonly candidates: () => readonly number[];
}

export interface Dependence {
  /** The identity alone can change the answer, on any entry. */
  readonly onIdentity: boolean;
  /** Includes every identity for which a condition on the identity alone holds or is unknown. Absent means all. */
  readonly identities?: () => readonly number[];
  /** It treats all identities alike on every entry. */
  readonly ignoresIdentity?: boolean;
  /** Such a condition has an `onEntry` only for the entry with this DN, and for entries that are not stored. */
  readonly group?: NormalDn;
  /** `expanded` is the condition's text for this entry. `same` means that it treats all identities alike there. */
  readonly onEntry?: (
    entry: TargetEntry,
    expanded: string | undefined,
  ) => CandidateIdentities | 'same' | undefined;
}

export const NO_ENTRY: Entry = { dn: '', normalDn: '(no entry)' as NormalDn, attributes: [] };

const NEITHER: Dependence = { onIdentity: false };
const IDENTITY: Dependence = { onIdentity: true };

function onPair(onEntry: Dependence['onEntry']): Dependence {
  return { onIdentity: false, onEntry };
}

/** An entry to try a set on. Only on a stored one are its look-ups cached. */
export function anyEntry(population: Population): Entry {
  return population.entries.find((entry) => population.isStored(entry)) ?? NO_ENTRY;
}

function groupDependence(
  condition: Extract<Condition, { kind: 'group' }>,
  population: Population,
): Dependence {
  const { server } = population;
  const groups = new GroupMembership(server, condition);
  const fixed = typeof condition.dn === 'string' ? condition.dn : undefined;
  return {
    onIdentity: fixed !== undefined,
    identities: fixed === undefined ? undefined : () => population.mayBelongTo(groups.members(fixed)),
    group: fixed,
    onEntry: (entry, expanded) => {
      const group = fixed ?? (expanded as NormalDn);
      const members = groups.members(group, entry);
      // If the target entry is the group itself, a rule reads it directly, without the checks of a look-up.
      const isSpecial =
        members !== groups.members(group) || (groups.isDynamic && !population.isStored(entry));
      if (fixed !== undefined && !isSpecial) return undefined;
      const candidates = (): readonly number[] =>
        isSpecial && members && groups.isDynamic ? population.all : population.mayBelongTo(members);
      return { key: isSpecial ? undefined : group, candidates };
    },
  };
}

function setDependence(
  condition: Extract<Condition, { kind: 'set' }>,
  population: Population,
  setCandidates: SetCandidates,
): Dependence {
  const { server } = population;
  const parse = memoize((source: string): SetExpression | undefined => {
    const tree = parseSet(source, server.schema);
    return tree.ok ? tree.value : undefined;
  });
  const fixed = parse(fixedText(condition.expression) ?? '');
  const isAboutUserAlone = !!fixed && !mentions(fixed, 'this');
  return {
    onIdentity: isAboutUserAlone,
    ignoresIdentity: fixed ? !mentions(fixed, 'user') : !condition.expression.source.includes('user'),
    identities: isAboutUserAlone ? () => setCandidates.candidates(fixed, anyEntry(population)) : undefined,
    onEntry: (entry, source = '') => {
      const tree = parse(source);
      if (!tree || !mentions(tree, 'user')) return 'same';
      if (!population.isStored(entry)) return { candidates: () => population.all };
      if (isAboutUserAlone) return undefined;
      return {
        key: source + setCandidates.keyOf(tree, entry),
        candidates: () => setCandidates.candidates(tree, entry),
      };
    },
  };
}

function inDnScope(population: Population, dn: NormalDn, scope: string | number): readonly number[] {
  if (scope === 'ending') return population.all;
  return scope === 'base' ? population.numbersOf([dn]) : population.within(dn);
}

function mayMatchText(population: Population, source: string): readonly number[] {
  const pattern = compilePattern(source);
  return pattern.ok ? population.mayMatch(pattern.value) : [];
}

export function dependenceOf(
  condition: Condition,
  ownValueOnly: boolean,
  population: Population,
  setCandidates: SetCandidates,
): Dependence {
  const { schema } = population.server;
  switch (condition.kind) {
    case 'anonymous':
      return { onIdentity: true, identities: () => [ANONYMOUS] };
    case 'users':
      return IDENTITY;
    case 'self':
      return onPair(({ normalDn }) => ({
        candidates: () =>
          condition.level > 0
            ? population.within(normalDn)
            : population.numbersOf(condition.level === 0 ? [normalDn] : ancestorsOf(normalDn)),
      }));
    case 'dnattr':
      if (ownValueOnly && !condition.real) return IDENTITY;
      if (population.server.dataset.omits(condition.attribute.type))
        return onPair(() => ({ key: '', candidates: () => population.all }));
      return onPair((entry) => ({
        candidates: () =>
          entry.unknownContents
            ? population.all
            : [
                ...new Set(
                  population.numbersOf(
                    attributesUnder(entry, condition.attribute).flatMap((attribute) =>
                      normalValues(attribute, schema),
                    ),
                  ),
                ),
              ],
      }));
    case 'dn': {
      const { dn, scope } = condition;
      if (typeof dn === 'string')
        return { onIdentity: true, identities: () => inDnScope(population, dn, scope) };
      return onPair((_entry, key = '') => ({
        key,
        candidates: () => inDnScope(population, key as NormalDn, scope),
      }));
    }
    case 'dn-regex': {
      const source = fixedText(condition.pattern);
      if (source !== undefined)
        return { onIdentity: true, identities: () => mayMatchText(population, source) };
      return onPair((_entry, key = '') => ({ key, candidates: () => mayMatchText(population, key) }));
    }
    case 'group':
      return groupDependence(condition, population);
    case 'set':
      return setDependence(condition, population, setCandidates);
    case 'address':
      return condition.text.references.length > 0 ? onPair(() => 'same') : NEITHER;
    default:
      return NEITHER;
  }
}
