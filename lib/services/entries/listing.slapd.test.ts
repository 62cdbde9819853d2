import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SiteConsole } from '@/testing/site/console';
import { DATA_ADMIN, PEOPLE, SERVICE_ACCOUNTS, SUFFIX } from '@/testing/site/entries';
import { listQuery, searchEntries } from './browse';
import { countSubtree } from './changes';
import { exportEntries, exportQuery } from './exports';

const { login, helpdesk } = SERVICE_ACCOUNTS;
const [GLUED, APART, LOG] = [`ou=glued,${SUFFIX}`, `ou=apart,${SUFFIX}`, 'cn=accesslog'];

let app: SiteConsole;
let rootId: string;

const search = (id, query) => searchEntries(app.admin, id, listQuery.parse({ limit: 5000, ...query }));
const found = async (query) => (await search(rootId, query)).nodes.map(({ dn }) => dn);
const exported = async (id, query) =>
  (await new Response(await exportEntries(app.admin, id, exportQuery.parse(query))).text()).match(
    /(?<=^dn: ).*/gm,
  );

beforeAll(async () => {
  app = await SiteConsole.start({
    people: 700,
    parts: (folder) => {
      const database = (suffix, more = '') =>
        `database mdb\nsuffix ${suffix}\nrootdn ${DATA_ADMIN.dn}\ndirectory ${folder.directory(suffix)}\n${more}`;
      return {
        modules: ['accesslog'],
        before: [
          database(LOG),
          database(GLUED, 'subordinate advertise\naccess to * by users read'),
          database(APART),
        ].join('\n'),
        main: `limits dn.exact="${login.dn}" size.pr=100 size.prtotal=unlimited
limits dn.exact="${helpdesk.dn}" size.pr=7 size.prtotal=unlimited`,
        after: `overlay accesslog\nlogdb ${LOG}\nlogops writes`,
      };
    },
  });
  await app.site.provider.as(DATA_ADMIN, async (root) => {
    const attributes = [{ attribute: 'objectClass', values: ['organizationalUnit'] }];
    const deep = Array.from({ length: 10 }, (_, at) => `ou=deep${at},${GLUED}`);
    for (const dn of [GLUED, `ou=inner,${GLUED}`, APART, `ou=logged,${SUFFIX}`, ...deep])
      await root.write({ kind: 'add', dn, attributes });
  });
  rootId = await app.add({ bind: DATA_ADMIN });
});
afterAll(() => app.remove());

test.each([login, helpdesk])('pages as small as `size.pr` demands bring every entry to $dn', async (bind) => {
  const id = await app.add({ bind });
  const { nodes, gaps } = await search(id, { base: PEOPLE, scope: 'one' });
  expect([nodes.length, gaps]).toEqual([700, []]);
  expect(await exported(id, { base: PEOPLE })).toHaveLength(701);
  expect(await countSubtree(app.admin, id, PEOPLE)).toEqual({ count: 701 });
});

describe('of several databases', () => {
  test('the tree starts with the directory, has a subordinate once, and ends with the log', async () => {
    expect(await found({ scope: 'one' })).toEqual([SUFFIX, APART, LOG]);
    expect(await found({ base: SUFFIX, scope: 'one' })).toContain(GLUED);
  });

  test('a search and an export have each entry once', async () => {
    const filter = '(|(ou=glued)(ou=inner)(ou=apart))';
    const once = [APART, GLUED, `ou=inner,${GLUED}`];
    expect((await found({ filter })).sort()).toEqual(once);
    expect((await exported(rootId, { filter }))?.sort()).toEqual(once);
  });

  test('a search that stopped inside a subordinate does not spoil the next', async () => {
    const id = await app.add({ bind: helpdesk });
    const filter = '(|(ou=people)(ou=deep*))';
    expect((await search(id, { base: SUFFIX, filter, limit: 2 })).hasMore).toBe(true);
    expect((await search(id, { base: SUFFIX, filter })).nodes).toHaveLength(11);
  });

  test('the access log is searched only when it is asked for', async () => {
    const inLog = (dns) => dns.some((dn) => dn.endsWith(LOG));
    expect([inLog(await found({})), inLog(await exported(rootId, {}))]).toEqual([false, false]);
    expect([inLog(await found({ base: LOG })), inLog(await found({ filter: '(reqType=add)' }))]).toEqual([
      true,
      true,
    ]);
  });
});
