// People who can write their own uidNumber or gidNumber, and so be anybody on the machines that trust the directory.
import { valueAt } from '@/lib/base/memo';
import { capitalized } from '@/lib/base/sentence';
import type { AccessClause } from '@/lib/config/grammars/access/types';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { findAttribute } from '@/lib/ldap/entry';
import type { Modification } from '@/lib/ldap/ldif/change';
import { clauseOf, lineOf, whoIs } from './describe';
import type { TrustIndex } from './trusts/trust-index';
import { type Trust, conditionOf } from './trusts/trusts';
import { Situation } from './search/situation';
import { reviewedIdentities } from './search/starts';
import type { OwnIdWarning } from './types';

/** A constraint or unique overlay may refuse the first, and leave others. */
const VALUES = ['0', '1000', '20000', '64999'];

/** A clause that gives a named group or account all attributes is meant to give these too. */
function isForAdministrators(index: TrustIndex, clause: AccessClause | undefined): boolean {
  const permission = index.permissionOf(clause);
  const isNamed = (trust: Trust): boolean => {
    const condition = conditionOf(trust);
    return (
      trust.kind === 'identity' &&
      (condition?.kind === 'group' || (condition?.kind === 'dn' && condition.scope === 'base'))
    );
  };
  return (
    !permission ||
    (!permission.isSelf && !permission.rule?.source.target.attributes && permission.trusts.some(isNamed))
  );
}

export function ownIdWarnings(index: TrustIndex, as: NormalDn | undefined): OwnIdWarning[] {
  const { population, server } = index;
  const effort = { spent: 0, undetermined: new Set<string>() };
  const people = reviewedIdentities(index, as);
  return ['uidNumber', 'gidNumber'].flatMap((name) => {
    const attribute = server.schema.describe(name);
    const byKind = new Map<string, { clause: AccessClause | undefined; value: string } | null>();
    const found = new Map<
      string,
      { identities: number[]; clause: AccessClause | undefined; isRoot: boolean }
    >();
    for (const identity of people) {
      const entry = population.entries[identity - 1];
      if (!entry || !attribute || !findAttribute(entry, attribute)) continue;
      const actor = { dn: entry.normalDn, login: 'given' } as const;
      const situation = new Situation(index, effort, [actor]);
      const decisions = index.connections
        .on(entry, attribute)
        .map((connection) => situation.decide(actor, connection, entry, attribute));
      const allowing = decisions.find((decision) => decision.allows('write') === true)?.span;
      if (!allowing) continue;
      const written = valueAt(byKind, `${index.shapeOf(identity)} ${allowing.file} ${allowing.start}`, () => {
        for (const value of VALUES) {
          const modifications: Modification[] = [{ operation: 'replace', attribute: name, values: [value] }];
          const usable = situation.withActor(actor) ?? { situation, actor };
          const step = usable.situation
            .after({ changes: [{ kind: 'modify', dn: entry.dn, modifications }], actor: usable.actor })
            ?.situation.steps.at(-1);
          if (step) return { clause: clauseOf(step), value };
        }
        return null;
      });
      if (!written || isForAdministrators(index, written.clause)) continue;
      const { clause, value } = written;
      const isRoot = value === '0';
      valueAt(found, `${clause?.span.file} ${clause?.span.start} ${isRoot}`, () => ({
        identities: [],
        clause,
        isRoot,
      })).identities.push(identity);
    }
    return [...found.values()].map(({ identities, clause, isRoot }) => {
      const who = whoIs(index, identities, clause);
      const [root, other] =
        name === 'uidNumber'
          ? ['be root', 'be another user']
          : ["join root's group", 'join another Unix group'];
      return {
        attribute: name,
        sentence: `${identities.length > 2 ? capitalized(who) : who} can write their own ${name}${isRoot ? ', also to 0,' : ''} and so ${isRoot ? root : other} on machines that take their accounts from this directory.`,
        identities: identities.map((identity) => population.nameOf(identity)),
        line: lineOf(index, clause),
      };
    });
  });
}
