// A rule's clauses as they apply to one client, with no more than some privileges.
import { memoize } from '@/lib/base/memo';
import {
  ALL_PRIVILEGES,
  type Grant,
  formatPrivileges,
  privilegeLetters,
} from '@/lib/config/grammars/access/privileges';
import type { Condition, Control } from '@/lib/config/grammars/access/types';
import { normalDnWord } from '@/lib/config/meaning/normal-words';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { CompiledCondition } from '@/lib/simulator/access/conditions';
import { type AccessRequest, requesterOf } from '@/lib/simulator/access/request';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import { TREE_ROOT } from '@/lib/simulator/operations/write/preconditions';

export interface Client {
  readonly dn: NormalDn;
  /** As it is written into rules. */
  readonly text: string;
}

/** Tells whether a logged DN is the client's. A log repeats few DNs many times. */
export function isLoggedAs(client: NormalDn, schema: Schema): (dn: string | undefined) => boolean {
  return memoize((dn) => dn !== undefined && normalDnWord(dn, schema) === client);
}

export interface OwnClause {
  /** The words that must hold besides its being the client. */
  readonly conditions: readonly string[];
  /** slapd takes one condition on the DN, and one of `conditions` is that. */
  readonly namesDn: boolean;
  /** Whether it matches the client always, as long as the client stays in its groups. */
  readonly isSure: boolean;
  readonly usesCaptures: boolean;
  readonly ownValueOnly: boolean;
  readonly grant: Grant;
  readonly control: Control;
}

export const DENIAL: OwnClause = {
  conditions: [],
  namesDn: false,
  isSure: true,
  usesCaptures: false,
  ownValueOnly: false,
  grant: { adds: 0, removes: ALL_PRIVILEGES },
  control: 'stop',
};

const isAbsolute = ({ adds, removes }: Grant): boolean => (adds | removes) === ALL_PRIVILEGES;

function capped(grant: Grant, privileges: number): Grant {
  const adds = grant.adds & privileges;
  return { adds, removes: isAbsolute(grant) ? ALL_PRIVILEGES & ~adds : grant.removes };
}

function usesCaptures(condition: Condition): boolean {
  return Object.values(condition).some(
    (part: unknown) => (part as { references?: unknown[] } | undefined)?.references?.length,
  );
}

function dependsOnlyOnRequester(condition: Condition): boolean {
  return (
    ['everyone', 'anonymous', 'users', 'dn', 'dn-regex', 'group'].includes(condition.kind) &&
    !usesCaptures(condition)
  );
}

function dependsOnEntry(condition: Condition): boolean {
  return (
    !dependsOnlyOnRequester(condition) &&
    ['self', 'dn', 'dn-regex', 'dnattr', 'group', 'set'].includes(condition.kind)
  );
}

const outcomeOf = ({ grant, control, ownValueOnly }: OwnClause): string =>
  JSON.stringify([grant, control, ownValueOnly]);

/** `words` are those of each clause, and `entries` those of the dataset that the rule and the need both cover. */
export function ownClauses(
  rule: CompiledRule,
  words: readonly (readonly string[])[],
  client: Client,
  privileges: number,
  attribute: AttributeDescription,
  entries: () => readonly Entry[],
): OwnClause[] {
  const on = (entry: Entry): AccessRequest => ({
    requester: requesterOf(client.dn),
    entry,
    attribute,
    value: undefined,
  });
  const truthOf = ({ condition, test }: CompiledCondition): boolean | undefined => {
    // Anonymous has no entry, and is named in none.
    if (client.dn === ROOT_DN && ['self', 'dnattr', 'group'].includes(condition.kind)) return false;
    const truth = dependsOnlyOnRequester(condition) ? test(on(TREE_ROOT)) : undefined;
    return typeof truth === 'boolean' ? truth : undefined;
  };
  const clauses: (OwnClause & { readonly isIdle: () => boolean })[] = [];
  for (const [at, { conditions, source }] of rule.clauses.entries()) {
    const truths = conditions.map(truthOf);
    if (truths.includes(false)) continue;
    const kept = conditions.filter(({ condition }, index) => !truths[index] || condition.kind === 'group');
    const { ownValueOnly, control } = source;
    const isSure = truths.every(Boolean) && !ownValueOnly;
    clauses.push({
      conditions: kept.map((each) => words[at]?.[conditions.indexOf(each)] ?? ''),
      namesDn: kept.some(
        ({ condition }) => 'real' in condition && !condition.real && condition.kind !== 'dnattr',
      ),
      isSure,
      usesCaptures: kept.some(({ condition }) => usesCaptures(condition)),
      ownValueOnly,
      grant: capped(source.grant, privileges),
      control,
      isIdle: () =>
        !ownValueOnly &&
        kept.some(
          ({ condition, test }) =>
            dependsOnEntry(condition) && entries().every((entry) => test(on(entry)) === false),
        ),
    });
    if (isSure && control !== 'continue') break;
  }
  const last = clauses.at(-1);
  const own: OwnClause[] =
    last?.isSure && last.control !== 'continue' && last.conditions.length === 0 ? [] : [DENIAL];
  for (const clause of clauses.toReversed()) {
    const isPlain = clause.control === 'stop' && isAbsolute(clause.grant);
    const isRedundant =
      own.length > 0 &&
      clause.control !== 'continue' &&
      own.every((later) => outcomeOf(later) === outcomeOf(clause));
    // Leaving out a clause that matches on no entry can only take away, if nothing after it gives more.
    const givesMost =
      isPlain &&
      own.every(({ grant, control }) => control === 'stop' && (grant.adds & ~clause.grant.adds) === 0);
    if (!isRedundant && !(givesMost && clause.isIdle())) own.unshift(clause);
  }
  return own;
}

function accessWord({ grant, ownValueOnly }: OwnClause): string[] {
  const relative = grant.adds ? `+${privilegeLetters(grant.adds)}` : `-${privilegeLetters(grant.removes)}`;
  const isNothing = grant.adds === 0 && grant.removes === 0;
  if (isNothing && !ownValueOnly) return [];
  return [
    `${ownValueOnly ? 'self' : ''}${isAbsolute(grant) ? formatPrivileges(grant.adds) : isNothing ? '+0' : relative}`,
  ];
}

export function clauseWords(clause: OwnClause, { dn, text }: Client): string[] {
  const { conditions, namesDn, control } = clause;
  const byDn = dn === ROOT_DN ? ['anonymous', 'realanonymous'] : [`dn.exact=${text}`, `set=user & [${dn}]`];
  return [
    byDn[namesDn ? 1 : 0] ?? '',
    ...conditions,
    ...accessWord(clause),
    ...(control === 'stop' ? [] : [control]),
  ];
}
