// Random requests, valid and invalid, against the directory in company.ts.
import { type Change, type Modification } from '@/lib/ldap/ldif/change';
import { formatChange } from '@/lib/ldap/ldif/write';
import type { Question } from '@/lib/simulator/questions';
import type { Random } from '../random';
import { BRANCH, COMPANY, ENTRIES, GROUPS, OTHER_SUFFIX, PEOPLE, SUFFIX, group, person } from './company';
import { FILTERS } from './rule-generator';

const MISSING = [person('nobody'), `cn=x,ou=nowhere,${SUFFIX}`, 'cn=x,o=nowhere', `cn=x,ou=away,${SUFFIX}`];
const PARENTS = [
  PEOPLE,
  PEOPLE,
  GROUPS,
  BRANCH,
  SUFFIX,
  OTHER_SUFFIX,
  person('ann'),
  `cn=shortcut,${GROUPS}`,
  `ou=away,${SUFFIX}`,
  ...MISSING,
];

const VALUES: Readonly<Record<string, readonly string[]>> = {
  mail: ['BOB@example.com', 'b@partner.org', 'new@example.com', 'é@example.com'],
  cn: ['User ann', 'user  bob', 'staff', 'New'],
  'cn;lang-de': ['Anna', 'Neu'],
  name: ['anna', 'bob', 'sales'],
  sn: ['ann', 'Other'],
  uid: ['ann', 'bob', 'other'],
  description: ['public', 'secret plan', 'more'],
  member: [person('ann'), person('bob'), person('cy'), person('users'), 'no dn'],
  uniqueMember: [person('ann'), person('bob')],
  manager: [person('ann'), person('cy')],
  uidNumber: ['1002', '5', 'five'],
  userPassword: ['secret', 'other'],
  telephoneNumber: ['+15550101', '+1 555 0199'],
  objectClass: ['posixAccount', 'extensibleObject', 'person', 'inetOrgPerson', 'device', 'noSuchClass'],
  facsimileTelephoneNumber: ['1', '2'],
  displayName: ['One', 'Two'],
  entryUUID: ['597ae2f6-16a6-1027-98f4-d28b5365dc14'],
  hasSubordinates: ['TRUE', 'FALSE'],
  noSuchThing: ['1'],
};

const REQUESTED = [
  [],
  [],
  ['*', '+'],
  ['1.1'],
  ['cn', 'MAIL', 'member'],
  ['name', 'entryDN'],
  ['@person', 'hasSubordinates'],
  ['cn;lang-', 'noSuchThing'],
  ['+'],
];

export class OperationGenerator {
  constructor(private readonly random: Random) {}

  question(as: string): Question {
    const { random } = this;
    const kind = random.pick([
      'search',
      'search',
      'search',
      'compare',
      'add',
      'delete',
      'modify',
      'modify',
      'rename',
    ] as const);
    const entry =
      as in COMPANY && random.chance(0.2) ? as : random.pick(random.chance(0.1) ? MISSING : ENTRIES);
    if (kind === 'search') {
      const base = random.chance(0.6)
        ? random.pick([SUFFIX, SUFFIX, PEOPLE, GROUPS, BRANCH, OTHER_SUFFIX, ''])
        : entry;
      const attributes = base === '' ? ['namingContexts', 'objectClass'] : random.pick(REQUESTED);
      return {
        kind,
        as,
        base,
        scope: random.pick(['base', 'one', 'sub', 'sub', 'children']),
        filter: this.filter(),
        attributes,
      };
    }
    if (kind !== 'compare') return { kind: 'change', as, ldif: formatChange(this[kind](entry, as)) };
    const attribute = this.attribute(entry);
    return { kind, as, entry, attribute, value: random.pick(this.values(entry, attribute, as)) };
  }

  private filter(): string {
    const { random } = this;
    if (random.chance(0.4)) return '(objectClass=*)';
    return random.chance(0.7)
      ? random.pick(FILTERS)
      : `(${random.pick(['&', '|'])}${random.some(FILTERS, 2, 3).join('')})`;
  }

  private attribute(entry: string): string {
    const held = Object.keys(COMPANY[entry] ?? {}).filter((name) => name in VALUES);
    return this.random.pick(held.length > 0 && this.random.chance(0.5) ? held : Object.keys(VALUES));
  }

  private values(entry: string, attribute: string, as: string): string[] {
    return [
      ...(VALUES[attribute] ?? []),
      ...[COMPANY[entry]?.[attribute] ?? []].flat(),
      ...(as && /member/i.test(attribute) ? [as, as] : []),
    ];
  }

  private add(entry: string, as: string): Change {
    const { random } = this;
    const valid = random.pick<Record<string, readonly string[]>>([
      {
        objectClass: ['inetOrgPerson'],
        cn: ['New'],
        sn: ['New'],
        mail: ['new@example.com', 'bob@example.com'],
        ou: ['sales'],
      },
      {
        objectClass: ['groupOfNames'],
        member: [as || person('ann'), person('bob')],
        owner: [as || person('ann')],
      },
      { objectClass: ['device'] },
    ]);
    const attributes = { ...valid };
    if (random.chance(0.3)) {
      const attribute = this.attribute('');
      attributes[attribute] = random.some(this.values('', attribute, as), 1, 2);
    }
    if (random.chance(0.1))
      delete attributes[
        random.pick(
          Object.keys(attributes)
            .slice(Object.keys(attributes).length === 1 ? 1 : 0)
            .concat('none'),
        )
      ];
    const dn = random.chance(0.1)
      ? entry
      : `${random.pick(['cn=New', 'cn=New', 'cn=ann', 'uid=new', 'cn=a+sn=b', 'bad=1'])},${random.pick(PARENTS)}`;
    return {
      kind: 'add',
      dn,
      attributes: Object.entries(attributes).map(([attribute, values]) => ({ attribute, values })),
    };
  }

  private delete(dn: string): Change {
    return { kind: 'delete', dn };
  }

  private modify(dn: string, as: string): Change {
    const { random } = this;
    let attribute = this.attribute(dn);
    const modifications = random.times(1, random.chance(0.3) ? 3 : 1, (): Modification => {
      if (random.chance(0.4)) attribute = this.attribute(dn);
      const operation = random.chance(0.05)
        ? 'increment'
        : random.pick(['add', 'delete', 'replace'] as const);
      if (operation === 'increment')
        return { operation, attribute: random.pick(['uidNumber', attribute]), values: ['2'] };
      return {
        operation,
        attribute,
        values: random.some(this.values(dn, attribute, as), operation === 'add' ? 1 : 0, 2),
      };
    });
    return { kind: 'modify', dn, modifications };
  }

  private rename(dn: string): Change {
    const { random } = this;
    const newRdn = random.pick([
      'cn=New',
      'uid=new',
      'uid=bob',
      'UID=Ann',
      'ou=new',
      'cn=staff',
      'cn=a+sn=b',
      'facsimileTelephoneNumber=1',
      'displayName=x',
    ]);
    const newSuperior = random.chance(0.5) ? undefined : random.pick([...PARENTS, group('staff')]);
    return { kind: 'modrdn', dn, newRdn, deleteOldRdn: random.chance(0.5), newSuperior };
  }
}
