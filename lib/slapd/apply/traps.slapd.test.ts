// What slapd accepts over LDAP, but with another effect than the same words have in a file.
import { describe, expect, test } from 'vitest';
import { fingerprintOf } from '@/lib/plan/model/server-config';
import { pull } from '@/lib/plan/pull/pull';
import { planLdif } from '@/lib/plan/render/ldif';
import { ConfigServer } from '@/testing/deploy/server';
import {
  DATA_ADMIN,
  SUFFIX,
  database,
  found,
  smallConfig,
  withSmallServer,
} from '@/testing/deploy/small-server';
import { RELEASE } from '@/testing/release';
import { withSlapdFolder } from '@/testing/slapd';
import { Connection } from '../connection/connection';
import { rehearse } from './rehearse';

const isOld = RELEASE === '2.4';
const MULTIPROVIDER = isOld ? 'mirrormode' : 'multiprovider';
const OID = '1.3.6.1.4.1.32473';
const BADGE = `attributetype ( ${OID}.1 NAME 'badge' EQUALITY caseIgnoreMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.15 )`;

/** Applies a text, and shows that nothing is left to do. */
async function apply(server, parts) {
  const text = typeof parts === 'string' ? parts : server.textWith(parts);
  const { state, message, leftovers } = await server.apply(text);
  expect(state, message).toBe('applied');
  expect((await server.plan(text)).steps).toEqual([]);
  return leftovers;
}

async function refusalsOf(server, parts) {
  const { refusals } = await server.plan(typeof parts === 'string' ? parts : server.textWith(parts));
  return refusals.map(({ kind, message }) => `${kind}: ${message}`).join('\n');
}

async function adminWrites({ slapd }) {
  const connection = await Connection.open({ url: slapd.url }, DATA_ADMIN);
  const modifications = [{ operation: 'replace', attribute: 'description', values: ['written'] }];
  const { code } = await connection
    .write({ kind: 'modify', dn: SUFFIX, modifications })
    .catch((error) => error);
  connection.close();
  return code;
}

describe('values', () => {
  test('keep their backslashes, quotes and spaces on the way in and out', () =>
    withSmallServer({}, async (server) => {
      const main = String.raw`access to dn.exact="cn=a\\,b \\\"c\\\",o=small" by * none
access to dn.regex="^cn=p[1-3]\\.?,o=small$" by * none
access to * by * read`;
      // The cn=config of 2.4 has no way to write these in a password.
      const [written, password] = isOld ? ['plain', 'plain'] : ['a \\"b\\" \\\\c', 'a "b" \\c'];
      const after = `database mdb\nsuffix "o=Two  Words\\\\, Ltd"\nrootdn "o=Two  Words\\\\, Ltd"\nrootpw "${written}"\ndirectory "${server.folder.directory('with space')}"`;
      await apply(server, { main, after });
      expect(await found(server)).toBe(7);
      await server.restart();
      expect((await server.plan(pull(await server.read()))).steps).toEqual([]);
      const bind = { kind: 'simple', dn: 'o=Two Words\\, Ltd', password };
      (await Connection.open({ url: server.slapd.url }, bind)).close();
    }));

  test('of a list are changed one by one, at their positions', () => {
    const rules = (...numbers) => ({
      main: [...numbers.map((at) => `access to filter=(cn=p${at}) by * none`), 'access to * by * read'].join(
        '\n',
      ),
    });
    return withSmallServer(rules(1, 2, 3, 4), async (server) => {
      const ldif = planLdif(await server.plan(server.textWith(rules(5, 1, 3, 6))));
      expect(ldif.match(/^(add|delete|replace)|\{\d\}to \S+/gm)).toEqual([
        ...['delete', '{1}to filter="(cn=p2)"', '{3}to filter="(cn=p4)"'],
        ...['add', '{0}to filter="(cn=p5)"', '{3}to filter="(cn=p6)"'],
      ]);
      await apply(server, rules(5, 1, 3, 6));
      expect([await found(server, '(cn=p2)'), await found(server, '(cn=p6)')]).toEqual([1, 0]);
    });
  });

  test('of limits count in the order of the text, and start from the limits above them', () =>
    withSmallServer({ main: 'limits * size=8' }, async (server) => {
      await apply(server, { main: 'limits anonymous size=2\nlimits * size=8' });
      expect(await found(server)).toBe(2);
      await apply(server, { main: 'sizelimit 4\nlimits anonymous time=9' });
      await server.restart();
      expect(await found(server)).toBe(4);
    }));

  test('of limits lose a global limit that goes, although the database has limits of its own', () => {
    const main = 'sizelimit 20\nlimits anonymous size=30';
    return withSmallServer({ main }, async (server) => {
      await apply(server, { main, global: 'sizelimit size.unchecked=2' });
      expect(await found(server)).toBe(0);
      await apply(server, { main });
      expect(await found(server)).toBe(10);
    });
  });

  test('of an index change their kinds without a duplicate', () =>
    withSmallServer(
      { main: 'index default eq\nindex cn,sn\nindex objectClass', after: 'database monitor' },
      async (server) => {
        const before = await server.read();
        await apply(server, { main: 'index cn eq\nindex sn,objectClass eq,pres', after: 'database monitor' });
        expect(await found(server, '(&(sn=number 3)(cn=p3))')).toBe(1);
        expect(fingerprintOf((await server.restore(before)).after)).toBe(fingerprintOf(before));
      },
    ));

  test('that a database copied from the global settings go with those', () =>
    withSmallServer({ global: 'restrict compare\nrequire bind\nsizelimit 3' }, async (server) => {
      expect(await found(server)).toBe('code 1');
      await apply(server, {});
      expect(await found(server)).toBe(10);
    }));
});

describe('a result that slapd could not start from is refused', () => {
  test('with a rootpw outside the suffix, a lone key or a stray serverID', () =>
    withSmallServer({ after: 'database monitor' }, async (server) => {
      const after = 'database monitor';
      const text = server.textWith({ after });
      expect(await refusalsOf(server, text.replace(`suffix "${SUFFIX}"`, 'suffix "o=other"'))).toMatch(
        /rootdn/,
      );
      expect(await refusalsOf(server, { after, global: 'TLSCertificateKeyFile /a.key' })).toMatch(
        /^would-not-start.*both a certificate/,
      );
      for (const url of [
        'ldap://other.example.com',
        `ldap://localhost:${server.slapd.port}`,
        `${server.slapd.url}/`,
      ])
        expect(await refusalsOf(server, { after, global: `serverID 1 ${url}` })).toMatch(
          /^would-not-start.*No serverID URL/,
        );
      await apply(server, {
        after,
        global: `serverID 1 ldap://other.example.com\nserverID 2 ${server.slapd.url}`,
      });
      await server.restart();
    }));

  test('with an overlay or a database that could not be opened', () => {
    const global = ['accesslog', 'dds', 'syncprov', 'back_relay', 'back_ldap', 'back_meta']
      .map((name) => `moduleload ${name}`)
      .join('\n');
    return withSmallServer({ global }, async (server) => {
      for (const main of [
        'lastmod off\noverlay syncprov',
        ...(isOld ? [] : ['overlay syncprov\nsyncprov-sessionlog-source cn=log']),
        `updatedn ${SUFFIX}\noverlay dds`,
        'database relay\nsuffix o=view\nrelay o=gone',
        'database meta\nsuffix o=joined',
        'database ldif\nsuffix o=files',
      ]) {
        const text = server.textWith({ global, main });
        expect(await refusalsOf(server, text), main).toMatch(/^would-not-start/);
        await withSlapdFolder(async (other) => {
          other.writeConfig(smallConfig(other, { global, main: '' }));
          await other.load(`dn: ${SUFFIX}\nobjectClass: organization\n`, SUFFIX);
          other.writeConfig(smallConfig(other, { global, main }));
          const started = other.start().then((slapd) => slapd.stop());
          await expect(started, main).rejects.toThrow('bi_db_open failed');
        });
      }
    });
  });

  test('without an attribute type that an index uses', () =>
    withSmallServer({}, async (server) => {
      const before = await server.read();
      await apply(server, { global: BADGE, main: 'index badge eq' });
      expect(await refusalsOf(server, { main: 'index badge eq' })).toMatch(/badge/);
      expect((await server.restore(before)).leftovers).toEqual([
        expect.stringContaining('schema local stays'),
      ]);
      await server.restart();
    }));
});

describe('what would harm the running server', () => {
  test('is refused', () => {
    const parts = (folder, main = '') => ({
      global: 'moduleload sssvlv\nmoduleload autogroup',
      before: database(folder, `ou=sub,${SUFFIX}`, `subordinate\nrootdn ${DATA_ADMIN.dn}`),
      main: `index sn eq\n${main}\noverlay sssvlv`,
      after: `${database(folder, 'o=other', 'maxsize 33554432')}database monitor`,
    });
    return withSmallServer(parts, async (server) => {
      const text = server.textWith(parts(server.folder));
      for (const [from, to, refusal] of [
        ['33554432', '1000000000000000000', /^kills-server.*cannot be mapped/],
        ['33554432', '4096', /^invalid.*every write would fail/],
        ['index sn eq', '$&\nmaxsize 33554432', /^kills-server.*subordinates/],
        ['/o=other', `/${SUFFIX}`, /^kills-server.*share its folder/],
        ['overlay sssvlv', '', /^not-live.*cannot remove the sssvlv overlay/],
        ['overlay sssvlv', '$&\noverlay autogroup', /^kills-server.*autogroup-attrset/],
        ['moduleload sssvlv', '$&\nindex_hash64 on', isOld ? /^invalid/ : /^not-live.*slapindex/],
        [/database[^]*/, '', /^invalid.*has no database/],
        [/^/, 'include /no/such/databases.conf\n', /^invalid.*not whole/],
      ])
        expect(await refusalsOf(server, text.replace(from, to))).toMatch(refusal);
    });
  });

  test('is not done to the entries when a database moves or goes', () =>
    withSmallServer({}, async (server) => {
      const before = await server.read();
      const text = server.textWith({});
      for (const [changed, warning] of [
        [
          text.replace(`/${SUFFIX}`, `/${server.folder.directory('empty').split('/').at(-1)}`),
          /will serve what its new folder holds/,
        ],
        [text.replace(/"(cn=admin,)?o=small"/g, '"$1o=large"'), /neither suffix will find them/],
        ...(isOld ? [] : [[text.replace(/database mdb[^]*/, ''), /Its files stay/]]),
      ]) {
        expect(JSON.stringify(await server.plan(changed))).toMatch(warning);
        await apply(server, changed);
        expect(await found(server)).toBe('code 32');
        expect(fingerprintOf((await server.restore(before)).after)).toBe(fingerprintOf(before));
        expect(await found(server)).toBe(10);
      }
    }));

  test('is avoided by removing the monitor last', () =>
    withSmallServer({ before: 'database monitor' }, async (server) => {
      const parts = { main: 'maxsize 33554432', after: database(server.folder, 'o=new') };
      if (isOld) return expect(await refusalsOf(server, parts)).toMatch(/cannot remove the monitor/);
      const { steps, warnings } = await server.plan(server.textWith(parts));
      expect(steps.at(-1)).toMatchObject({
        summary: 'Remove the monitor database.',
        flags: expect.arrayContaining(['irreversible', 'restart']),
      });
      expect(warnings.join()).toContain('restart slapd');
      await apply(server, parts);
    }));
});

test('a subordinate outlives its superior, and joins it again', () => {
  const parts = (folder, link) => ({
    before: `database monitor\n${database(folder, `ou=sub,${SUFFIX}`, `${link}\nrootdn ${DATA_ADMIN.dn}`)}`,
  });
  return withSmallServer(
    (folder) => parts(folder, 'subordinate'),
    async (server) => {
      const before = await server.read();
      const shows = () => found(server, `(namingContexts=ou=sub,${SUFFIX})`, '', 'base');
      const alone = server
        .textWith(parts(server.folder, ''))
        .replace(/database mdb\nsuffix "o=small"[^]*/, '');
      if (isOld) return expect(await refusalsOf(server, alone)).toMatch(/cannot remove the database/);
      // The second round removes a superior that was added live.
      for (let round = 0; round < 2; round++) {
        await apply(server, alone);
        expect(await shows()).toBe(1);
        expect((await server.restore(before)).state).toBe('applied');
        expect([await shows(), await found(server)]).toEqual([0, 10]);
      }
      await server.restart();
    },
  );
});

test('modules and schemas are added first, and named when they cannot go', () =>
  withSmallServer({}, async (server) => {
    const before = await server.read();
    const global = `moduleload dynlist\n${BADGE}\nobjectclass ( ${OID}.2 NAME 'holder' AUXILIARY MAY badge )`;
    const { steps } = await server.plan(server.textWith({ global, main: 'access to attrs=badge by * none' }));
    expect(steps.map(({ flags }) => flags.join())).toEqual(['irreversible', 'irreversible', 'access']);
    await apply(server, { global, main: 'access to attrs=badge by * none' });
    expect(
      (
        await server.plan(
          server.textWith({
            global: global.replace('dynlist', 'dynlist.la'),
            main: 'access to attrs=badge by * none',
          }),
        )
      ).steps,
    ).toEqual([]);
    await apply(server, {
      global: global.replace('MAY badge', 'MAY ( badge $ cn )').replace("'badge'", "( 'badge' 'tag' )"),
    });
    expect((await server.restore(before)).leftovers).toEqual([
      'The module dynlist stays loaded: a running slapd cannot unload one.',
      'The schema local stays: a running slapd cannot remove one.',
    ]);
    await server.restart();
  }));

test('a database becomes a replica, a provider among others, and takes writes again', () =>
  withSmallServer({}, async (server) => {
    const before = await server.read();
    const syncrepl = `syncrepl rid=1 provider=ldapi://${encodeURIComponent(`${server.folder.path}/absent`)} searchbase=${SUFFIX} retry="600 +"`;
    expect((await server.plan(server.textWith({ main: syncrepl }))).warnings.join()).toContain(
      'becomes a replica',
    );
    for (const [main, code] of [
      [syncrepl, 53],
      [`${syncrepl}\nmirrormode on`, 0],
      [`${syncrepl} type=refreshAndPersist\n${MULTIPROVIDER} on`, 0],
      [syncrepl, 53],
      ['', 0],
      [`${syncrepl}\n${MULTIPROVIDER} on`, 0],
    ]) {
      await apply(server, { global: 'serverID 1', main });
      expect(await adminWrites(server), main).toBe(code);
    }
    expect((await server.restore(before)).state).toBe('applied');
    expect(await adminWrites(server)).toBe(0);
    await server.restart();
    expect(await adminWrites(server)).toBe(0);
  }));

test('a server that runs from a file plans empty against it, and warns of a change', () =>
  withSlapdFolder(async (folder) => {
    const global = `objectclass ( ${OID}.2 NAME 'holder' SUP person MAY mail )`;
    const text = smallConfig(folder, {
      global,
      main: 'access to attrs=@holder by * read\nlimits users size=5',
    });
    const server = await ConfigServer.start(folder, ['-f', folder.writeConfig(text)]);
    try {
      for (const same of [text, pull(await server.read())])
        expect(await server.plan(same)).toMatchObject({ steps: [], refusals: [] });
      const changed = text.replace('size=5', 'size=6').replace('by * read', 'by users read');
      expect((await server.plan(changed)).warnings.join()).toContain('vanish when it restarts');
      await apply(server, changed);
    } finally {
      await server.stop();
    }
  }));

test('a rehearsal tries what a sandbox can, and leaves the server alone', () =>
  withSmallServer({ global: 'moduleload unique' }, async (server) => {
    const before = await server.read();
    const rehearsed = async (parts) =>
      rehearse(before, await server.plan(server.textWith({ global: 'moduleload unique', ...parts })));
    const passing = {
      before: database(server.folder, 'o=new'),
      main: 'index sn eq\naccess to * by users read',
    };
    expect(await rehearsed(passing)).toMatchObject({ state: 'passed' });
    // cn=config counts the words of this value, which slapd.conf takes in quotes.
    expect(
      await rehearsed({ main: 'overlay unique\nunique_uri "strict ignore ldap:///?sn?sub"' }),
    ).toMatchObject({
      state: 'failed',
      message: expect.stringContaining('olcUniqueURI'),
    });
    expect(await rehearsed({ main: 'maxsize 33554432' })).toMatchObject({ state: 'skipped' });
    expect(fingerprintOf(await server.read())).toBe(fingerprintOf(before));
  }));
