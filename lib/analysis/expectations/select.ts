// Resolves an expectation's selectors, such as `users` or `group: DN`, to identities and entries of the dataset.
import { holdsUrls } from '@/lib/config/grammars/access/group';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { type Entry, objectClassesOf } from '@/lib/ldap/entry';
import { GroupMembership } from '@/lib/simulator/access/groups';
import type { QuestionResolver } from '@/lib/simulator/question-resolver';
import { BadQuestion } from '@/lib/simulator/questions';
import { ANONYMOUS, type Population } from '../partition/population';
import type { Selector } from './format';

const WORDS = new Set(['anonymous', 'users', 'everyone', 'nobody', 'self', 'everything']);
const MEMBER_ATTRIBUTES = /^(member|uniqueMember|roleOccupant)$/;

export function asList<T>(value: T | readonly T[] | undefined): readonly T[] {
  return value === undefined ? [] : Array.isArray(value) ? (value as readonly T[]) : [value as T];
}

/** The DNs that are written out. They may have no entry. */
export function writtenDns(
  selectors: readonly Selector[],
  resolver: QuestionResolver,
  field: string,
): NormalDn[] {
  return selectors.flatMap((selector) =>
    typeof selector === 'string' && !WORDS.has(selector) ? resolver.dn(field, selector) : [],
  );
}

function membersOf(population: Population, group: Entry): number[] {
  const { server } = population;
  const [objectClass] = objectClassesOf(group, server.schema);
  return group.attributes
    .flatMap((held) => {
      const { description: attribute } = held;
      if (!objectClass || !(MEMBER_ATTRIBUTES.test(attribute.name) || holdsUrls(attribute.type))) return [];
      const list = new GroupMembership(server, { objectClass, attribute });
      return population
        .mayBelongTo(held)
        .filter((identity) => list.has(group.normalDn, population.dnOf(identity), group) === true);
    })
    .sort((a, b) => a - b);
}

function selectOne(
  selector: Selector,
  population: Population,
  resolver: QuestionResolver,
  field: string,
): readonly number[] {
  const { dataset } = population.server;
  // Access rules do not apply to a rootdn, so it is selected only if it is named.
  const withoutRoots = (identities: readonly number[]): number[] =>
    identities.filter((identity) => !population.server.isRootDn(population.dnOf(identity)));
  if (typeof selector !== 'string') {
    const text = 'group' in selector ? selector.group : selector.subtree;
    const entry = dataset.get(resolver.dn(field, text));
    if (!entry) throw new BadQuestion(field, `The dataset has no entry ${text}.`);
    const found = 'group' in selector ? membersOf(population, entry) : population.within(entry.normalDn);
    return field === 'of' ? found : withoutRoots(found);
  }
  if (!WORDS.has(selector)) return population.numbersOf([resolver.dn(field, selector)]);
  if ((selector === 'everything') !== (field === 'of'))
    throw new BadQuestion(field, `"${selector}" cannot stand here.`);
  if (selector === 'anonymous' || selector === 'self') return selector === 'self' ? [] : [ANONYMOUS];
  if (selector === 'everything')
    return population.all.filter((identity) => population.server.databaseOf(population.dnOf(identity)));
  return withoutRoots(population.all).filter(
    (identity) => selector !== 'users' || population.dnOf(identity) !== ROOT_DN,
  );
}

/** Identities by number. `self` is not among them, since it depends on the entry. */
export function selectIdentities(
  selectors: readonly Selector[],
  population: Population,
  resolver: QuestionResolver,
  field: 'who' | 'except' | 'of',
): Set<number> {
  return new Set(selectors.flatMap((selector) => selectOne(selector, population, resolver, field)));
}
