// Records how the test site answers, for its own entries and the company's. Each write is undone, or is a no-op.
import type { Connection } from '@/lib/slapd/connection/connection';
import { NO_OP, proxiedAuthorization } from '@/lib/slapd/connection/controls';
import { BRANCH, OTHER_SUFFIX, PASSWORD, PEOPLE, ROOT, SUFFIX, group, person } from '../simulator/company';
import * as site from '../site/entries';
import type { RunningSlapd } from '../slapd';
import {
  type Questions,
  adding,
  answersInParallel,
  answersTo,
  deleting,
  entriesFound,
  searching,
} from './answers';

const CHANGES = [
  [person('bob'), 'mail', 'ann@example.com'],
  [person('bob'), 'sn', 'Other'],
  [group('staff'), 'member', person('missing')],
  [OTHER_SUFFIX, 'description', 'new'],
  [BRANCH, 'description', 'new'],
] as const;

function each<T>(items: readonly T[], question: (item: T) => Questions[string]): Questions {
  return Object.fromEntries(items.map((item) => [String(item), question(item)]));
}

const tryingToAdd =
  ([dn, attribute, value]: readonly [string, string, string]) =>
  async (connection: Connection) => {
    const modifications = [{ operation: 'add', attribute, values: [value] }] as const;
    return (await connection.write({ kind: 'modify', dn, modifications }, [NO_OP])).code;
  };

const COMPANY_QUESTIONS: Questions = {
  contexts: searching('', undefined, ['namingContexts', 'subschemaSubentry'], 'base'),
  ...each([SUFFIX, BRANCH, OTHER_SUFFIX, 'o=spare', group('dynamic'), group('staff')], (base) =>
    searching(base),
  ),
  ...each(['(uid=ann)', '(uid=*ob)', '(objectClass=person)', '(mail=*)', '(sn=a*)', '(ou=it)'], (filter) =>
    searching(PEOPLE, filter),
  ),
  'no base': searching('', '(uid=ann)'),
  'search for 12': (connection) =>
    entriesFound(connection, { base: SUFFIX, scope: 'sub', sizeLimit: 12, attributes: ['1.1'] }),
  compare: (connection) => connection.compare(person('ann'), 'objectClass', 'person'),
  ...each(CHANGES, tryingToAdd),
  ...each(
    ['u:ann', 'u:Bob', 'u:far'],
    (user) => (connection) => connection.whoAmI([{ ...proxiedAuthorization(''), value: Buffer.from(user) }]),
  ),
};

const SITE_READS: Questions = {
  'count the people': async (connection) => {
    const { entries, result } = await connection.search({
      base: site.PEOPLE,
      scope: 'one',
      attributes: ['1.1'],
    });
    return [result.code, entries.length];
  },
  ...each(['(uid=user7)', '(sn=*1999)', '(mail=user1234@example.org)'], (filter) =>
    searching(site.PEOPLE, filter, ['*', 'memberOf']),
  ),
  leads: searching(site.team('leads'), undefined, ['member'], 'base'),
  compare: (connection) => connection.compare(site.person(7).dn, 'ou', 'finance'),
  phone: tryingToAdd([site.person(7).dn, 'telephoneNumber', '7']),
};

const [NEW, TWIN, TEAM] = [`uid=new,${site.PEOPLE}`, `uid=twin,${site.PEOPLE}`, site.team('new')];
const account = (uid: string, mail: string): Record<string, string> => ({
  ...{ objectClass: 'inetOrgPerson', uid, cn: uid, sn: uid, mail, userPassword: 'in clear' },
});

const SITE_WRITES: Questions = {
  add: adding(NEW, account('new', 'new@example.org')),
  'add a twin': adding(TWIN, account('twin', 'user1@example.org')),
  'add a team': adding(TEAM, { objectClass: 'groupOfNames', cn: 'new', member: NEW }),
  'read it': searching(NEW, undefined, ['memberOf', 'creatorsName'], 'base'),
  'stored password': searching(NEW, '(userPassword=in clear)', ['1.1'], 'base'),
  ...each([TEAM, TWIN, NEW], deleting),
};

export async function behaviourOf(slapd: RunningSlapd): Promise<string[]> {
  const anonymous = { kind: 'anonymous' } as const;
  const company = [person('ann'), person('bob'), ROOT].map(
    (dn) => ({ kind: 'simple', dn, password: PASSWORD }) as const,
  );
  const { mail, helpdesk } = site.SERVICE_ACCOUNTS;
  const lines = await answersInParallel(slapd, site.DATA_ADMIN, [
    site.SUFFIX,
    SUFFIX,
    OTHER_SUFFIX,
    'o=spare',
  ]);
  for (const bind of [anonymous, ...company])
    lines.push(...(await answersTo(slapd, bind, COMPANY_QUESTIONS)));
  for (const bind of [anonymous, site.person(7), mail, helpdesk])
    lines.push(...(await answersTo(slapd, bind, SITE_READS)));
  return [...lines, ...(await answersTo(slapd, site.DATA_ADMIN, SITE_WRITES))];
}
