// Random requests about dynamic and nested groups.
import { formatChange } from '@/lib/ldap/ldif/write';
import type { Question } from '@/lib/simulator/questions';
import type { Random } from '../../random';
import { BRANCH, GROUPS, OTHER_SUFFIX, PEOPLE, SUFFIX } from '../company';
import { memberUrl } from './group-samples';

/** Picks an entry that has an attribute. */
type HolderOf = (attribute: string) => string;

export function groupQuestion(random: Random, as: string, holderOf: HolderOf): Question {
  const someGroup = (): string =>
    holderOf(random.pick(['memberURL', 'memberURL', 'member', 'member', 'labeledURI']));
  const someMember = (): string => (random.chance(0.75) ? holderOf('uid') : someGroup());
  const escaped = (dn: string): string => dn.replaceAll('\\', '\\5c');
  const item = (): string =>
    random.pick([
      () => `(memberOf=${escaped(someGroup())})`,
      () => `(memberOf=${escaped(someGroup())})`,
      () => `(member=${escaped(someMember())})`,
      () => `(member=${escaped(someMember())})`,
      () =>
        `(${random.pick(['seeAlso', 'uniqueMember'])}=${escaped(random.pick([someGroup, someMember])())})`,
      () => `(objectClass=${random.pick(['*', '*', 'groupOfURLs', 'groupOfNames', 'person'])})`,
      () => `(objectClass=*)`,
      () => random.pick(['(member=*)', '(memberOf=*)', '(mail=bob@*)', '(memberUid=ann)', '(cn=s*)']),
    ])();
  const search = (): Question => ({
    kind: 'search',
    as,
    ...(random.chance(0.7)
      ? { base: random.pick([SUFFIX, SUFFIX, SUFFIX, PEOPLE, GROUPS, BRANCH, OTHER_SUFFIX]), scope: 'sub' }
      : { base: random.pick([someGroup, someMember])(), scope: 'base' }),
    filter: random.pick([
      item(),
      item(),
      item(),
      `(&${item()}${item()})`,
      `(|${item()}${item()})`,
      `(&${item()}(!${item()}))`,
    ]),
    attributes: random.pick([
      [],
      ['*', '+'],
      ['memberOf'],
      ['member'],
      ['member', 'memberOf'],
      ['cn'],
      ['mail', 'seeAlso', 'memberUid'],
      ['1.1'],
    ]),
  });
  const compare = (): Question => {
    const [entry, attribute, value] = random.pick([
      [someGroup(), 'member', someMember()],
      [someGroup(), 'member', someMember()],
      [someGroup(), random.pick(['seeAlso', 'uniqueMember']), someMember()],
      [someMember(), 'memberOf', someGroup()],
      [someGroup(), 'mail', 'bob@example.com'],
      [someGroup(), random.pick(['cn', 'memberUid']), random.pick(['sales', 'ann'])],
    ]);
    return { kind: 'compare', as, entry, attribute, value };
  };
  const change = (): Question => {
    const modifications = [
      {
        operation: random.pick(['add', 'replace'] as const),
        attribute: 'memberURL',
        values: [memberUrl(random)],
      },
    ];
    return {
      kind: 'change',
      as,
      ldif: formatChange({ kind: 'modify', dn: holderOf('memberURL'), modifications }),
    };
  };
  return random.pick([search, search, search, search, search, search, compare, compare, compare, change])();
}
