// What a slapd with the company's entries does, as lines that two servers can be compared by. Nothing is written.
import { Connection } from '@/lib/slapd/connection/connection';
import { NO_OP, proxiedAuthorization } from '@/lib/slapd/connection/controls';
import type { Bind, SearchRequest } from '@/lib/slapd/connection/types';
import { BRANCH, OTHER_SUFFIX, PASSWORD, PEOPLE, ROOT, SUFFIX, group, person } from '../policy/company';

const IDENTITIES = ['', person('ann'), person('bob'), ROOT];
const SEARCHES: readonly (readonly [base: string, filter: string])[] = [
  ...['', SUFFIX, BRANCH, OTHER_SUFFIX, 'o=spare', group('dynamic'), group('staff')].map(
    (base) => [base, '(objectClass=*)'] as const,
  ),
  ...['(uid=ann)', '(uid=*ob)', '(objectClass=person)', '(mail=*)', '(sn=a*)', '(ou=it)'].map(
    (filter) => [PEOPLE, filter] as const,
  ),
];
const CHANGES = [
  [person('bob'), 'mail', 'ann@example.com'],
  [person('bob'), 'sn', 'Other'],
  [group('staff'), 'member', person('missing')],
  [OTHER_SUFFIX, 'description', 'new'],
  [BRANCH, 'description', 'new'],
] as const;

async function entriesFound(connection: Connection, request: SearchRequest): Promise<unknown> {
  const { entries, result } = await connection.search(request);
  return [
    result.code,
    entries.map(({ dn, attributes }) => [
      dn,
      attributes.map(({ name, values }) => `${name}: ${values.join('|')}`),
    ]),
  ];
}

function questions(connection: Connection): [string, () => Promise<unknown>][] {
  const ask = (name: string, question: () => Promise<unknown>): [string, () => Promise<unknown>] => [
    name,
    question,
  ];
  return [
    ask('contexts', () =>
      entriesFound(connection, {
        base: '',
        scope: 'base',
        attributes: ['namingContexts', 'subschemaSubentry'],
      }),
    ),
    ...SEARCHES.map(([base, filter]) =>
      ask(`search ${base} ${filter}`, () =>
        entriesFound(connection, { base, scope: 'sub', filter, attributes: ['*'] }),
      ),
    ),
    ask('search for 12', () =>
      entriesFound(connection, { base: SUFFIX, scope: 'sub', sizeLimit: 12, attributes: ['1.1'] }),
    ),
    ...[person('ann'), OTHER_SUFFIX].map((dn) =>
      ask(`compare ${dn}`, () => connection.compare(dn, 'objectClass', 'person')),
    ),
    ...CHANGES.map(([dn, attribute, value]) =>
      ask(`change ${attribute} of ${dn}`, async () => {
        const modifications = [{ operation: 'add', attribute, values: [value] }] as const;
        return (await connection.write({ kind: 'modify', dn, modifications }, [NO_OP])).code;
      }),
    ),
    ...['u:ann', 'u:Bob', 'u:far'].map((user) =>
      ask(`act as ${user}`, () =>
        connection.whoAmI([{ ...proxiedAuthorization(''), value: Buffer.from(user) }]),
      ),
    ),
  ];
}

export async function behaviourOf(url: string): Promise<string[]> {
  const lines: string[] = [];
  for (const dn of IDENTITIES) {
    const bind: Bind = dn ? { kind: 'simple', dn, password: PASSWORD } : { kind: 'anonymous' };
    const connection = await Connection.open({ url }, bind).catch(
      (error: unknown) => void lines.push(`${dn} binds: ${String(error)}`),
    );
    for (const [name, question] of connection ? questions(connection) : [])
      lines.push(`${dn} ${name}: ${JSON.stringify(await question().catch(String))}`);
    connection?.close();
  }
  return lines;
}
