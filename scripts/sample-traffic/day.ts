// What the sample company's applications and people do in a day.
import { parseLdif } from '@/lib/ldap/ldif/read';
import { proxiedAuthorization } from '@/lib/slapd/connection/controls';
import { changeRequest, compareRequest, passwordModifyRequest } from '@/lib/slapd/connection/requests';
import { Random } from '@/testing/random';
import { readSample } from '@/testing/sample-company';
import type { Origin, SampleClient } from './client';

/** One connection. */
export interface Visit {
  /** Since midnight. */
  readonly second: number;
  readonly origin: Origin;
  readonly run: (client: SampleClient) => Promise<unknown>;
}

const SUFFIX = 'dc=example,dc=com';
const PEOPLE = `ou=people,${SUFFIX}`;
const GROUPS = `ou=groups,${SUFFIX}`;
const HOUR = 3600;
/** How busy each hour is. */
const OFFICE_HOURS = [0, 0, 0, 0, 0, 0, 1, 4, 12, 16, 14, 12, 7, 11, 13, 12, 9, 5, 2, 1, 1, 1, 0, 0];
const ALL_DAY = OFFICE_HOURS.map((weight) => weight + 3);

const random = new Random(1);
const service = (name: string): string => `cn=${name},ou=services,${SUFFIX}`;

const everybody = parseLdif(readSample('directory.ldif'))
  .records.filter(({ dn, lines }) => dn.endsWith(PEOPLE) && lines.some(({ name }) => name === 'uidNumber'))
  .map(({ dn, lines }) => {
    const all = (wanted: string): string[] =>
      lines.filter(({ name }) => name === wanted).map(({ value }) => String(value));
    return {
      dn,
      value: (name: string): string => all(name)[0] ?? '',
      isIn: (group: string): boolean => all('memberOf').includes(`cn=${group},${GROUPS}`),
      hasPolicyState: lines.some(({ name }) => name.startsWith('pwd')),
    };
  });
type Person = (typeof everybody)[number];

// Those whose passwords are reset do not log in, so that the log fits the entries as they were in the morning.
const forgetful = everybody.slice(-5);
const staff = everybody.filter((person) => !person.hasPolicyState && !forgetful.includes(person));
const membersOf = (group: string): Person[] => staff.filter((person) => person.isIn(group));

function during(
  hours: readonly number[],
  count: number,
  make: (second: number, index: number) => Visit | Visit[],
): Visit[] {
  const slots = hours.flatMap((weight, hour) => Array<number>(weight).fill(hour));
  return Array.from({ length: count }, (_, index) =>
    make((random.pick(slots) + random.fraction()) * HOUR, index),
  ).flat();
}

function boundAs(dn: string, second: number, origin: Origin, run: Visit['run']): Visit {
  return { second, origin, run: (client) => client.bind(dn).then(() => run(client)) };
}

/** An application checks a password on a connection of its own. */
function logIn({ dn }: Person, second: number, origin: Origin): Visit {
  const mistypes = random.chance(0.08);
  return {
    second,
    origin,
    async run(client) {
      if (mistypes) await client.bind(dn, 'mistyped');
      await client.bind(dn);
    },
  };
}

function recipient(): string {
  if (random.chance(0.8)) return random.pick(everybody).value('mail');
  return `${random.pick(['orders', 'orders', 'shop', 'abuse', 'info', 'admin', 'webmaster', 'billing'])}@example.com`;
}

function deliverMail(second: number): Visit {
  return boundAs(service('mail'), second, { address: '127.0.0.1' }, async (client) => {
    for (const address of random.times(1, 6, recipient)) {
      const { entries } = await client.search(SUFFIX, `(mail=${address})`, 'mail');
      if (entries.length > 0)
        await client.search(
          SUFFIX,
          `(&(objectClass=amavisAccount)(|(mail=${address})(mail=@example.com)(mail=@.)))`,
          'mail amavisSpamTagLevel amavisSpamKillLevel amavisSpamLover amavisWhitelistSender amavisBlacklistSender',
        );
    }
  });
}

function logInToWiki(second: number): Visit[] {
  const person = random.pick(staff);
  const origin = { address: '127.0.2.20', startTls: true };
  const filter = `(&(objectClass=inetOrgPerson)(uid=${person.value('uid')}))`;
  return [
    boundAs(service('wiki'), second, origin, (client) => client.search(PEOPLE, filter, 'cn mail memberOf')),
    logIn(person, second, origin),
  ];
}

/** The gateway has no TLS. */
function logInToVpn(second: number): Visit[] {
  const person = random.pick(random.chance(0.9) ? membersOf('vpn') : staff);
  const origin = { address: '127.0.1.9' };
  const filter = `(&(uid=${person.value('uid')})(memberOf=cn=vpn,${GROUPS}))`;
  const check = boundAs(service('vpn'), second, origin, (client) => client.search(PEOPLE, filter, 'uid'));
  return person.isIn('vpn') ? [check, logIn(person, second, origin)] : [check];
}

/** As nslcd does on the build hosts. */
function resolveAccounts(second: number): Visit {
  const origin = { address: `127.0.3.${random.integer(11, 13)}`, startTls: true };
  return boundAs(service('ci'), second, origin, async (client) => {
    for (const person of random.some(membersOf('engineering'), 1, 4)) {
      const key = random.pick(['uid', 'uidNumber']);
      const filter = `(&(objectClass=posixAccount)(${key}=${person.value(key)}))`;
      await client.search(SUFFIX, filter, 'uid cn uidNumber gidNumber homeDirectory loginShell gecos');
    }
    await client.search(SUFFIX, '(&(objectClass=posixGroup)(gidNumber=10000))', 'cn gidNumber memberUid');
  });
}

/** No index serves the search for a caller's number. */
function answerCall(second: number): Visit {
  const agent = random.pick(membersOf('support').slice(0, 6));
  const caller = random.pick(everybody);
  return boundAs(service('portal'), second, { address: '127.0.2.30', startTls: true }, async (client) => {
    const filter = `(telephoneNumber=${caller.value('telephoneNumber')})`;
    await client.search(PEOPLE, filter, 'cn title manager', { controls: [proxiedAuthorization(agent.dn)] });
    await client.send(compareRequest(`cn=support,${GROUPS}`, 'member', agent.dn));
  });
}

function syncPeople(hour: number): Visit {
  return boundAs(
    service('scheduler'),
    hour * HOUR + 900,
    { address: '127.0.2.40', startTls: true },
    (client) =>
      client.searchInPages(
        50,
        PEOPLE,
        '(&(objectClass=posixAccount)(entryUUID=*))',
        'entryUUID uid cn mail title',
      ),
  );
}

/** A scanner that nobody remembers, which has been refused ever since anonymous lost its access. */
function fetchAddressBook(second: number): Visit {
  return {
    second,
    origin: { address: '127.0.5.40' },
    async run(client) {
      await client.search('', '(objectClass=*)', 'namingContexts', { scope: 'base' });
      await client.search(PEOPLE, '(mail=*)', 'cn mail');
    },
  };
}

function resetPassword(second: number, index: number): Visit {
  const agent = random.pick(membersOf('helpdesk').slice(0, 2));
  const person = forgetful[index] ?? agent;
  // The first forgets TLS, and is refused.
  return boundAs(agent.dn, second, { address: '127.0.4.15', startTls: index > 0 }, async (client) => {
    await client.search(PEOPLE, `(uid=${person.value('uid')})`, 'cn title manager');
    await client.send(passwordModifyRequest(person.dn, `a new password, number ${index}`));
  });
}

function updateMobile(second: number, index: number): Visit {
  const { dn } = random.pick(staff);
  const modifications = [
    { operation: 'replace', attribute: 'mobile', values: [`+44 7700 90010${index}`] },
  ] as const;
  return boundAs(dn, second, { address: '127.0.2.30', startTls: true }, async (client) => {
    await client.search(dn, '(objectClass=*)', 'cn telephoneNumber mobile homePhone', { scope: 'base' });
    await client.send(changeRequest({ kind: 'modify', dn, modifications }));
  });
}

/** In the order of time. */
export function visitsOfTheDay(): Visit[] {
  return [
    ...during(ALL_DAY, 260, deliverMail),
    ...during(OFFICE_HOURS, 170, logInToWiki),
    ...during(OFFICE_HOURS, 60, logInToVpn),
    ...during(ALL_DAY, 110, resolveAccounts),
    ...during(OFFICE_HOURS, 70, answerCall),
    ...during(OFFICE_HOURS, forgetful.length, resetPassword),
    ...during(OFFICE_HOURS, 6, updateMobile),
    ...ALL_DAY.flatMap((_, hour) => [syncPeople(hour), fetchAddressBook(hour * HOUR + 420)]),
    boundAs(service('backup'), 2 * HOUR, 'ldapi', (client) =>
      client.searchInPages(100, SUFFIX, '(objectClass=*)', '* +'),
    ),
  ].sort((a, b) => a.second - b.second);
}
