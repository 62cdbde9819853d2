// Whether a clause's condition depends on the identity, the entry or both, and which identities it can match.
import { memoize } from '@/lib/base/memo';
import { type SetExpression, mentions, parseSet } from '@/lib/config/grammars/access/set-expression';
import { fixedText } from '@/lib/config/grammars/access/template';
import type { Condition } from '@/lib/config/grammars/access/types';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, attributesUnder, normalValues } from '@/lib/ldap/entry';
import { compilePattern } from '@/lib/ldap/pattern/pattern';
import { GroupMembership } from '@/lib/simulator/access/groups';
import { Unknown } from '@/lib/simulator/truth';
import { ancestorsOf } from '../reachability/relations';
import type { Population } from './population';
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
  /** `expanded` is the condition's text for this entry. `same` means that it treats all identities alike there. */
  readonly onEntry?: (entry: Entry, expanded: string | undefined) => CandidateIdentities | 'same' | undefined;
}

const NEITHER: Dependence = { onIdentity: false };
const IDENTITY: Dependence = { onIdentity: true };

function onPair(onEntry: Dependence['onEntry']): Dependence {
  return { onIdentity: false, onEntry };
}

function groupDependence(
  condition: Extract<Condition, { kind: 'group' }>,
  population: Population,
): Dependence {
  const { server } = population;
  const groups = new GroupMembership(server, condition);
  const isFixed = typeof condition.dn === 'string';
  return {
    onIdentity: isFixed,
    onEntry: (entry, expanded) => {
      const group = (typeof condition.dn === 'string' ? condition.dn : expanded) as NormalDn;
      const members = groups.members(group, entry);
      // If the target entry is the group itself, a rule reads it directly, without the checks of a look-up.
      const isSpecial =
        members !== groups.members(group) || (groups.isDynamic && !server.databaseOf(entry.normalDn));
      if (isFixed && !isSpecial) return undefined;
      const candidates = (): readonly number[] => {
        if (!members) return [];
        return members instanceof Unknown || groups.isDynamic
          ? population.all
          : population.numbersOf(normalValues(members, server.schema));
      };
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
    onEntry: (entry, source = '') => {
      const tree = parse(source);
      if (!tree || !mentions(tree, 'user')) return 'same';
      if (!server.databaseOf(entry.normalDn)) return { candidates: () => population.all };
      if (isAboutUserAlone) return undefined;
      return {
        key: source + setCandidates.keyOf(tree, entry),
        candidates: () => setCandidates.candidates(tree, entry),
      };
    },
  };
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
        candidates: () => [
          ...new Set(
            population.numbersOf(
              attributesUnder(entry, condition.attribute).flatMap((attribute) =>
                normalValues(attribute, schema),
              ),
            ),
          ),
        ],
      }));
    case 'dn':
      if (typeof condition.dn === 'string') return IDENTITY;
      return onPair((_entry, key = '') => ({
        key,
        candidates: () =>
          condition.scope === 'ending'
            ? population.all
            : condition.scope === 'base'
              ? population.numbersOf([key])
              : population.within(key as NormalDn),
      }));
    case 'dn-regex':
      if (condition.pattern.references.length === 0) return IDENTITY;
      return onPair((_entry, key = '') => ({
        key,
        candidates: () => {
          const pattern = compilePattern(key);
          return pattern.ok ? population.mayMatch(pattern.value) : [];
        },
      }));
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
