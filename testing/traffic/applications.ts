// Applications with narrow needs: what each asks about a person, and what it has no use for.
import { PEOPLE, SERVICE_ACCOUNTS, SUFFIX, person, team } from '../site/entries';
import { type Account, searches, tool } from './clients';
import { GROUPS, SYNC, uuidOf } from './logging-site';
import type { Visit } from './tap';
import { MAIL_HOST, OFFICE, WEB_HOST, colleague, inPages, replacing, visit } from './working-day';

export interface Application {
  readonly name: string;
  readonly account: Exclude<Account, 'external'>;
  /** The attributes that its searches ask for. */
  readonly reads: readonly string[];
  /** A subtree that none of its requests reaches. */
  readonly neverVisits?: string;
  /** Its requests about the person with this number. */
  readonly asks: (number: number) => Visit[];
  readonly writes?: (number: number) => Visit[];
}

const { mail, login, helpdesk } = SERVICE_ACCOUNTS;
const teamOf = (number: number): string =>
  team(['sales', 'support', 'research', 'finance'][number % 4] ?? '');

export const APPLICATIONS: readonly Application[] = [
  {
    name: 'mail',
    account: mail,
    reads: ['uid'],
    neverVisits: GROUPS,
    asks: (number: number): Visit[] => {
      const filters = [`user${number}`, `nobody${number}`].map(
        (name) => `(&(objectClass=inetOrgPerson)(mail=${name}@example.org))`,
      );
      return [visit('mail', MAIL_HOST, searches(mail, PEOPLE, filters, ['uid']))];
    },
  },
  {
    name: 'login',
    account: login,
    reads: ['cn', 'memberOf'],
    asks: (number: number): Visit[] => {
      const { dn } = person(number);
      const inTeam = `(&(uid=user${number})(memberOf=${teamOf(number)}))`;
      return [
        visit('login', 'ldaps', searches(login, SUFFIX, [inTeam], ['cn', 'memberOf'])),
        visit('login', WEB_HOST, searches(login, GROUPS, [`(member=${dn})`], ['cn'], ['-s', 'one'])),
        visit('login', WEB_HOST, tool('ldapcompare', login, [teamOf(number), `member:${dn}`])),
        visit('a person', 'ldaps', tool('ldapwhoami', person(number))),
      ];
    },
  },
  {
    name: 'sync',
    account: SYNC,
    reads: ['entryUUID', 'uid', 'mail'],
    neverVisits: GROUPS,
    asks: (number: number): Visit[] => {
      const everyone = searches(
        SYNC,
        PEOPLE,
        ['(objectClass=inetOrgPerson)'],
        ['entryUUID', 'uid'],
        inPages(20),
      );
      return [
        { ...visit('sync', WEB_HOST, everyone), isPaged: true },
        visit('sync', 'ldapi', searches(SYNC, PEOPLE, [`(entryUUID=${uuidOf(number)})`], ['mail'])),
      ];
    },
  },
  {
    name: 'helpdesk',
    account: helpdesk,
    reads: ['telephoneNumber'],
    neverVisits: GROUPS,
    asks: (number: number): Visit[] => [
      visit(
        'helpdesk',
        OFFICE,
        searches(helpdesk, person(number).dn, ['(objectClass=*)'], ['telephoneNumber'], ['-s', 'base']),
      ),
    ],
    writes: (number: number): Visit[] => [
      visit(
        'helpdesk',
        OFFICE,
        tool('ldapmodify', helpdesk, [], replacing(person(number).dn, 'telephoneNumber', '1')),
      ),
      visit('helpdesk', 'ldaps', tool('ldappasswd', helpdesk, ['-s', 'new', person(number).dn])),
    ],
  },
  {
    name: 'anonymous',
    account: 'anonymous',
    reads: ['cn', 'mail'],
    neverVisits: GROUPS,
    asks: (number: number): Visit[] => [
      visit('anonymous', OFFICE, searches('anonymous', PEOPLE, [`(sn=Number ${number})`], ['cn', 'mail'])),
      visit(
        'anonymous',
        OFFICE,
        searches('anonymous', '', ['(objectClass=*)'], ['namingContexts'], ['-s', 'base']),
      ),
    ],
  },
];

/** Reads all that an account can. `(&)` needs no access to any attribute. */
export function survey(name: string, account: Account): Visit[] {
  const everything = (base: string): Visit['run'] => searches(account, base, ['(&)'], ['*', '+']);
  return [visit(name, OFFICE, everything(SUFFIX)), visit(name, 'ldaps', everything(PEOPLE))];
}

export const BYSTANDERS = [person(1), colleague('ann'), colleague('bob'), SERVICE_ACCOUNTS.monitoring];

/** Requests that the application never makes. They come last, since the writes may succeed. */
export function trespasses(name: string, { account, neverVisits }: Application): Visit[] {
  const { dn } = person(2);
  const changes = [
    replacing(dn, 'sn', 'Other'),
    `dn: ${person(3).dn}\nchangetype: delete\n\n`,
    `dn: cn=new,${PEOPLE}\nchangetype: add\nobjectClass: device\ncn: new\n\n`,
  ];
  return [
    visit(name, OFFICE, searches(account, PEOPLE, ['(uidNumber=10002)', '(homeDirectory=*)'], ['1.1'])),
    visit(name, OFFICE, tool('ldapcompare', account, [dn, 'uidNumber:10002'])),
    ...(neverVisits ? [visit(name, OFFICE, searches(account, neverVisits, ['(&)'], ['1.1']))] : []),
    visit(name, OFFICE, tool('ldapmodify', account, ['-c'], changes.join(''))),
  ];
}
