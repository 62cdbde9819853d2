// Random requests that suit a directory as it is by now, so that many of them succeed and overlays have work.
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import type { Entry } from '@/lib/ldap/entry';
import type { Change, Modification } from '@/lib/ldap/ldif/change';
import { formatChange } from '@/lib/ldap/ldif/write';
import type { Question } from '@/lib/simulator/questions';
import type { Random } from '../../random';
import { BRANCH, GROUPS, OTHER_SUFFIX, PEOPLE, SUFFIX, group, person } from '../company';
import { OperationGenerator } from '../operation-generator';
import { groupQuestion } from './group-questions';
import { PASSWORDS, POLICIES, someTime } from './site';

const NAMES = ['ann', 'bob', 'cy', 'dee', 'eve', 'staff', 'it'];
/** The {SHA} hash of "secret". */
const HASHED = '{SHA}5en6G6MezRroT3XKqkdPOmY/BfQ=';

export function valuesIn(entry: Entry | undefined, name: string): string[] {
  return entry?.attributes.find(({ description }) => description.name === name)?.values.map(String) ?? [];
}

export class SeriesGenerator {
  private readonly anything: OperationGenerator;

  constructor(
    protected readonly random: Random,
    protected readonly dataset: () => Dataset,
  ) {
    this.anything = new OperationGenerator(random);
  }

  question(as: string): Question {
    const { random } = this;
    const change = (make: () => Change) => (): Question => ({
      kind: 'change',
      as,
      ldif: formatChange(make()),
    });
    const aboutGroups = (): Question => groupQuestion(random, as, (name) => this.holderOf(name));
    return random.pick([
      () => this.anything.question(as),
      () => this.anything.question(as),
      () => this.search(as),
      () => this.search(as),
      () => this.compare(as),
      aboutGroups,
      aboutGroups,
      aboutGroups,
      () => this.passwordModify(as),
      change(() => this.add()),
      change(() => this.modifyGroup()),
      change(() => this.modifyGroup()),
      change(() => this.modifyAccount()),
      change(() => this.modifyPassword(as)),
      change(() => (random.chance(0.4) ? { kind: 'delete', dn: this.someEntry() } : this.rename())),
    ])();
  }

  /** An entry that has this attribute, while there is one. */
  holderOf(attribute: string): string {
    const holders = this.dataset().entries.filter((entry) => valuesIn(entry, attribute).length > 0);
    return holders.length > 0 ? this.random.pick(holders).dn : person('ann');
  }

  protected someEntry(): string {
    const { random } = this;
    if (random.chance(0.12)) return random.pick([person, group])(random.pick(NAMES));
    const dn = this.holderOf(random.pick(['sn', 'sn', 'member', 'cn', 'ou']));
    return random.chance(0.1) ? dn.toUpperCase() : dn;
  }

  protected search(as: string): Question {
    const { random } = this;
    return {
      kind: 'search',
      as,
      base: random.pick([SUFFIX, SUFFIX, PEOPLE, GROUPS, this.someEntry()]),
      scope: random.pick(['sub', 'sub', 'sub', 'one', 'base']),
      filter: random.pick([
        '(objectClass=*)',
        '(objectClass=*)',
        '(memberOf=*)',
        `(memberOf=${this.escaped(this.holderOf('member'))})`,
        `(member=${this.escaped(this.someEntry())})`,
        '(pwdAccountLockedTime=*)',
        '(ou=people)',
      ]),
      attributes: random.pick([[], ['*', '+'], ['memberOf'], ['member', 'mail'], ['*', 'memberOf']]),
    };
  }

  protected compare(as: string): Question {
    const attribute = this.random.pick(['member', 'memberOf']);
    const value = attribute === 'member' ? this.someEntry() : this.holderOf('member');
    return { kind: 'compare', as, entry: this.holderOf(attribute), attribute, value };
  }

  protected escaped(dn: string): string {
    return dn.replaceAll('\\', '\\5c');
  }

  private passwordModify(as: string): Question {
    const { random } = this;
    return {
      kind: 'password',
      as,
      entry: as && random.chance(0.6) ? as : this.someEntry(),
      newPassword: random.pick([...PASSWORDS, HASHED]),
      oldPassword: random.chance(0.5) ? random.pick(['secret', ...PASSWORDS]) : undefined,
    };
  }

  private add(): Change {
    const { random } = this;
    const name = random.pick(NAMES);
    const members = (): string[] => [...new Set(random.times(1, 3, () => this.someEntry()))];
    const [rdn, parent, attributes] = random.pick<[string, string, Record<string, readonly string[]>]>([
      ['cn', GROUPS, { objectClass: ['groupOfNames'], member: members() }],
      ['cn', GROUPS, { objectClass: ['GROUPOFUNIQUENAMES'], cn: [name], uniqueMember: members() }],
      [
        'uid',
        PEOPLE,
        {
          objectClass: ['inetOrgPerson'],
          cn: [name],
          sn: [name],
          ...(random.chance(0.7) && { uid: [name] }),
          ...(random.chance(0.7) && { mail: [`${random.pick([name, name, 'bob'])}@example.com`] }),
          ...(random.chance(0.7) && {
            userPassword: random.some([...PASSWORDS, HASHED], 1, random.chance(0.1) ? 2 : 1),
          }),
          ...(random.chance(0.3) && { manager: members() }),
          ...(random.chance(0.2) && { businessCategory: [random.pick(['{1}a', 'a', '{x}a'])] }),
        },
      ],
    ]);
    return {
      kind: 'add',
      dn: `${rdn}=${name},${random.pick([parent, parent, parent, parent.toUpperCase(), BRANCH, OTHER_SUFFIX])}`,
      attributes: Object.entries(attributes).map(([attribute, values]) => ({ attribute, values })),
    };
  }

  private modification(dn: string, attribute: string, fresh: () => string): Modification {
    const { random } = this;
    const operation = random.pick(['add', 'add', 'delete', 'replace'] as const);
    const held = valuesIn(
      this.dataset().entries.find((entry) => entry.dn === dn),
      attribute,
    );
    const values =
      operation === 'delete' ? random.some(held, 0, 2) : random.times(operation === 'add' ? 1 : 0, 2, fresh);
    return { operation, attribute, values: [...new Set(values)] };
  }

  private modifyGroup(): Change {
    const { random } = this;
    const attribute = random.pick(['member', 'member', 'member', 'uniqueMember', 'manager']);
    const dn = this.holderOf(attribute);
    const modifications = random.times(1, random.chance(0.2) ? 2 : 1, () =>
      this.modification(dn, attribute, () => this.someEntry()),
    );
    return { kind: 'modify', dn, modifications };
  }

  private modifyAccount(): Change {
    const { random } = this;
    const dn = this.holderOf('sn');
    const choices = Object.entries({
      mail: NAMES.map((name) => `${name}@example.com`),
      description: ['it', 'Public', '{3}heavy', 'st*', 'a)b'],
      ou: ['people', 'IT', 'sales'],
      businessCategory: ['{1}a', '{-1}b', '{}c', 'd'],
      pwdAccountLockedTime: [someTime(random)],
      pwdReset: ['TRUE', 'FALSE'],
      pwdPolicySubentry: POLICIES,
    });
    const modifications = random
      .some(choices, 1, 2)
      .map(([attribute, values]) => this.modification(dn, attribute, () => random.pick(values)));
    return { kind: 'modify', dn, modifications };
  }

  private modifyPassword(as: string): Change {
    const { random } = this;
    const attribute = 'userPassword';
    const some = (operation: Modification['operation']): Modification => ({
      operation,
      attribute,
      values: [random.pick(operation === 'delete' ? ['secret', ...PASSWORDS] : [...PASSWORDS, HASHED])],
    });
    const modifications = random.pick<Modification[]>([
      [some('replace')],
      [some('replace')],
      [some('delete'), some('add')],
      [some('delete'), some('add')],
      [some('add'), some('delete')],
      [some('add')],
      [{ operation: 'delete', attribute, values: [] }],
      [{ operation: 'delete', attribute, values: [] }, some('add')],
      [
        some('replace'),
        { operation: random.pick(['replace', 'delete']), attribute: 'pwdReset', values: ['TRUE'] },
      ],
      [some('replace'), { operation: 'replace', attribute: 'title', values: ['New'] }],
    ]);
    return { kind: 'modify', dn: as && random.chance(0.6) ? as : this.holderOf('sn'), modifications };
  }

  private rename(): Change {
    const { random } = this;
    const dn = this.someEntry();
    return {
      kind: 'modrdn',
      dn,
      newRdn: `${dn.slice(0, dn.indexOf('='))}=${random.pick(NAMES)}`,
      deleteOldRdn: random.chance(0.6),
      newSuperior: random.chance(0.3) ? random.pick([PEOPLE, GROUPS, SUFFIX.toUpperCase()]) : undefined,
    };
  }
}
