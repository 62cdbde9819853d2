// What the site's applications and people ask in a day.
import type { Client } from 'ldapts';
import { PASSWORD } from '../simulator/company';
import { DATA_ADMIN, PEOPLE, SERVICE_ACCOUNTS, SUFFIX, type SimpleBind, person, team } from '../site/entries';
import { application, postmap, searches, tool } from './clients';
import { GROUPS, SYNC, uuidOf } from './logging-site';
import type { Route, Visit } from './tap';

const { mail, login, helpdesk, replicator } = SERVICE_ACCOUNTS;

export const MAIL_HOST = '127.0.1.25';
export const WEB_HOST = '127.0.1.80';
export const OFFICE = '127.0.2.7';

export const visit = (name: string, route: Route, run: Visit['run']): Visit => ({ name, route, run });
export const colleague = (uid: string): SimpleBind => ({
  kind: 'simple',
  dn: `uid=${uid},${PEOPLE}`,
  password: PASSWORD,
});
export const replacing = (dn: string, attribute: string, value: string): string =>
  `dn: ${dn}\nchangetype: modify\nreplace: ${attribute}\n${attribute}: ${value}\n\n`;
export const inPages = (size: number): string[] => ['-E', `pr=${size}/noprompt`];

const wrong = (account: SimpleBind): SimpleBind => ({ ...account, password: 'wrong' });
const actingAs = ({ dn }: SimpleBind): string[] => ['-e', `!authzid=dn:${dn}`];
const ADDRESSES = ['user1@example.org', 'User22@Example.org', 'nobody@example.org', 'sales@example.com'];

function mailServer(): Visit[] {
  const aliases = ADDRESSES.map((address) => `(mail=${address})`);
  return [
    visit('mail aliases', MAIL_HOST, searches(mail, PEOPLE, aliases, ['uid'])),
    visit('the second mail server', 'starttls', searches(mail, PEOPLE, aliases, ['uid'])),
    visit('a mail server with the wrong base', MAIL_HOST, searches(mail, SUFFIX, aliases.slice(0, 1))),
  ];
}

function postfix(): Visit[] {
  const mailboxes = [`search_base = ${PEOPLE}`, 'query_filter = (&(objectClass=inetOrgPerson)(mail=%s))'];
  const lists = [`search_base = ${GROUPS}`, 'query_filter = (cn=%u)', 'special_result_attribute = member'];
  const listNames = ['ann@example.org', 'leads@example.org'];
  return [
    visit('Postfix', MAIL_HOST, postmap(mail, [...mailboxes, 'result_attribute = uid'], ADDRESSES)),
    visit("Postfix's lists", 'ldapi', postmap(mail, [...lists, 'result_attribute = mail'], listNames)),
  ];
}

function logins(): Visit[] {
  const inSales = (number: number): string => `(&(uid=user${number})(memberOf=${team('sales')}))`;
  const bind =
    ({ dn, password }: SimpleBind) =>
    (client: Client) =>
      client.bind(dn, password);
  const find = (number: number) => (client: Client) =>
    client.search(PEOPLE, { filter: `(uid=user${number})`, attributes: ['cn', 'memberOf'] });
  const groups = [
    `(member=${person(1).dn})`,
    `(member=${colleague('cy').dn})`,
    '(memberUid=ann)',
    '(cn=leads)',
  ];
  return [
    visit(
      'the memberOf login',
      'ldaps',
      searches(login, SUFFIX, [4, 5, 8].map(inSales), ['cn', 'mail', 'memberOf']),
    ),
    visit('the group lookup', WEB_HOST, searches(login, GROUPS, groups, ['cn', 'member'], ['-s', 'one'])),
    visit(
      'a pooled login',
      WEB_HOST,
      application([
        ...[find(9), bind(login), find(9), bind(person(9)), find(9)],
        ...[bind(login), find(10), bind(wrong(person(10))), find(10), bind(login), find(11)],
      ]),
    ),
    visit('a login', 'ldaps', tool('ldapwhoami', person(4))),
    visit('a login in clear', OFFICE, tool('ldapwhoami', person(8))),
    visit('a login over the socket', 'ldapi', tool('ldapwhoami', colleague('users'))),
    visit('a wrong password', OFFICE, tool('ldapwhoami', wrong(person(12)))),
    visit('an unknown person', 'starttls', tool('ldapwhoami', person(999))),
    visit(
      'a proxy',
      'ldaps',
      searches(login, PEOPLE, ['(uid=user3)', '(uid=ann)'], ['*'], actingAs(person(3))),
    ),
    visit(
      'a proxy in clear',
      WEB_HOST,
      searches(login, GROUPS, ['(cn=s*)'], ['cn'], actingAs(colleague('ann'))),
    ),
  ];
}

function synchronisation(): Visit[] {
  const paged = (name: string, route: Route, base: string, filter: string, size: number): Visit => ({
    ...visit(name, route, searches(SYNC, base, [filter], ['entryUUID', 'uid', 'mail'], inPages(size))),
    isPaged: true,
  });
  const changed = [
    `(entryUUID=${uuidOf(7)})`,
    `(entryUUID=${uuidOf(999)})`,
    '(modifyTimestamp>=20200101000000Z)',
  ];
  return [
    paged('the paged sync', 'starttls', PEOPLE, '(objectClass=inetOrgPerson)', 10),
    paged('the paged sync of one name', WEB_HOST, SUFFIX, '(uid=user2*)', 4),
    visit('the sync by entryUUID', WEB_HOST, searches(SYNC, SUFFIX, changed, ['cn', 'entryUUID'])),
    visit('a backup', 'ldapi', searches(replicator, GROUPS, ['(objectClass=*)'], ['*', '+'])),
  ];
}

function lookups(): Visit[] {
  const book = ['(sn=Number 7)', '(cn=*ser 3*)', '(sn=Ång)', '(|(mail=ann@*)(telephoneNumber=+1 555 1002))'];
  const odd = ['(!(ou=sales))', '(noSuchThing=1)', '(uidNumber>=10038)', '(ou:dn:=book)', '(&)', '(sn=a"b)'];
  const tickets = [
    '(uid=user6)',
    '(mail=user7@example.org)',
    '(sn=Number 2*)',
    '(title=Lead)',
    '(ou=finance)',
  ];
  const compare = (name: string, account: SimpleBind, dn: string, assertion: string): Visit =>
    visit(name, WEB_HOST, tool('ldapcompare', account, [dn, assertion]));
  return [
    visit(
      'the root DSE',
      OFFICE,
      searches('anonymous', '', ['(objectClass=*)'], ['namingContexts'], ['-s', 'base']),
    ),
    visit('the address book', OFFICE, searches('anonymous', PEOPLE, book, ['cn', 'mail', 'telephoneNumber'])),
    visit('the address book over TLS', 'ldaps', searches('anonymous', PEOPLE, book.slice(0, 2))),
    visit('completion', OFFICE, searches('anonymous', PEOPLE, ['(cn=user*)'], ['cn'], ['-z', '5'])),
    visit('a short list', 'ldaps', searches(person(2), PEOPLE, ['(ou=sales)'], ['uid'], ['-z', '3'])),
    visit(
      'ann',
      OFFICE,
      searches(colleague('ann'), SUFFIX, odd, ['cn', 'manager', 'description', 'uidNumber']),
    ),
    visit('bob', 'starttls', searches(colleague('bob'), SUFFIX, ['(uid=bob)', '(manager=*)', '(cn=staff)'])),
    visit('cy', 'ldapi', searches(colleague('cy'), GROUPS, ['(objectClass=*)'])),
    visit(
      'a mail program',
      OFFICE,
      searches(person(6), PEOPLE, ['(mail=user1*)'], ['mail'], ['-a', 'always']),
    ),
    visit('the helpdesk', OFFICE, searches(helpdesk, PEOPLE, tickets, ['@person', 'mail'])),
    visit('the administrator', OFFICE, searches(DATA_ADMIN, SUFFIX, ['(uid=user2*)'], ['userPassword'])),
    compare('a true compare', login, team('sales'), `member:${person(4).dn}`),
    compare('a false compare', login, person(5).dn, 'ou:sales'),
    compare('a compare of a password', login, person(5).dn, `userPassword:${person(5).password}`),
    compare('a refused compare', mail, person(5).dn, 'ou:support'),
  ];
}

/** They come last and each has its own entry, since a replay runs every request on the entries as they were. */
function writes(): Visit[] {
  const groupChanges = [
    `dn: ${team('added')}\nchangetype: add\nobjectClass: groupOfNames\ncn: added\nmember: ${person(39).dn}\n\n`,
    replacing(team('modified'), 'description', 'New'),
    `dn: ${team('renamed')}\nchangetype: modrdn\nnewrdn: cn=other\ndeleteoldrdn: 1\n\n`,
    `dn: ${team('deleted')}\nchangetype: delete\n\n`,
  ];
  const ownChanges = [
    replacing(person(30).dn, 'telephoneNumber', '+1 555 7'),
    replacing(person(30).dn, 'sn', 'X'),
  ];
  return [
    visit('changes to groups', 'starttls', tool('ldapmodify', helpdesk, ['-c'], groupChanges.join(''))),
    visit('own changes', OFFICE, tool('ldapmodify', person(30), ['-c'], ownChanges.join(''))),
    visit('a refused delete', OFFICE, tool('ldapdelete', person(31), [person(32).dn])),
    visit(
      'a new password',
      'ldaps',
      tool('ldappasswd', person(33), ['-a', person(33).password, '-s', 'new']),
    ),
    visit('a reset', OFFICE, tool('ldappasswd', helpdesk, ['-s', 'new', person(34).dn])),
  ];
}

/** Only `npm run conformance` unpacks Postfix. */
export function workingDay(): Visit[] {
  return [
    // On the socket, where it queues behind the connection that waits for slapd's start.
    visit('root', 'ldapi', searches('external', SUFFIX, ['(uid=user1)'], ['cn', 'sn'])),
    ...[...mailServer(), ...(process.env.CONFORMANCE ? postfix() : [])],
    ...[...logins(), ...synchronisation(), ...lookups(), ...writes()],
  ];
}
