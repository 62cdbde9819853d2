import { userInfo } from 'node:os';
import { describe, expect, test } from 'vitest';
import { fingerprintOf } from '@/lib/plan/model/server-config';
import { planEdit } from '@/lib/plan/plan';
import { makeCertificate } from '@/testing/certificates';
import { CONFIG_ADMIN } from '@/testing/deploy/server';
import { SUFFIX, database, found, withSmallServer } from '@/testing/deploy/small-server';
import { runOrThrow } from '@/testing/process';
import { RELEASE } from '@/testing/release';
import { Connection } from '../connection/connection';
import { runPlan } from './run';

const MAIN = 'olcDatabase={1}mdb,cn=config';

async function expectUnchanged(server, before) {
  expect(fingerprintOf(await server.read())).toBe(fingerprintOf(before));
}

function replace(server, dn, attribute, value) {
  const modifications = [{ operation: 'replace', attribute, values: [value] }];
  return server.bound.connection.write({ kind: 'modify', dn, modifications });
}

describe('a step that fails', () => {
  const global = 'moduleload memberof\nmoduleload refint\nmoduleload unique';
  const first = (folder) => ({
    global: `${global}\nsizelimit 5`,
    main: 'limits anonymous time=9\noverlay memberof\noverlay refint',
    after: database(folder, 'o=old', 'overlay unique\nunique_uri ldap:///?mail?sub'),
  });
  // 2.4 could neither take back an entry that is added, nor remove one.
  const secondOfOld = (folder) => ({
    global: `${global}\nsizelimit 3\nidletimeout 60`,
    main: 'limits anonymous time=8\nindex sn eq\noverlay memberof\nmemberof-refint on\noverlay refint',
    after: database(folder, 'o=old', 'readonly on\noverlay unique\nunique_uri ldap:///?sn?sub'),
  });
  const second = (folder) => ({
    global: `${global}\nsizelimit 3\nidletimeout 60`,
    before: database(folder, 'o=new'),
    main: 'limits anonymous time=8\nindex sn eq\naccess to * by * read\noverlay refint\noverlay memberof\noverlay unique',
  });

  test('leaves the server as it was, in its entries and in what it does, at each step', () =>
    withSmallServer(first, async (server) => {
      const before = await server.read();
      const plan = await server.plan(
        server.textWith((RELEASE === '2.4' ? secondOfOld : second)(server.folder)),
      );
      expect(plan.steps.length).toBeGreaterThanOrEqual(RELEASE === '2.4' ? 7 : 9);
      for (const [at, step] of plan.steps.entries()) {
        const write = {
          kind: 'modify',
          dn: 'cn=config',
          changes: [{ operation: 'replace', attribute: 'olcThreads', values: ['1'] }],
        };
        const outcome = await server.run({ ...plan, steps: plan.steps.with(at, { ...step, write }) });
        expect(outcome.message).toMatch(new RegExp(`^Step ${at + 1} of .* The server is as before\\.$`));
        expect(outcome.steps).toEqual(
          plan.steps.map((_, index) => (index < at ? 'undone' : index > at ? 'not-run' : 'failed')),
        );
        await expectUnchanged(server, before);
        expect([await found(server), await found(server, undefined, 'o=new')]).toEqual([5, 'code 32']);
      }
      expect((await server.run(plan)).state).toBe('applied');
      expect(await found(server)).toBe(3);
    }));

  test('names the module that stays loaded', () =>
    withSmallServer({}, async (server) => {
      const after = 'database mdb\nsuffix o=lost\ndirectory /no/such/folder';
      const outcome = await server.apply(
        server.textWith({ global: 'moduleload memberof\nsizelimit 2', after }),
      );
      expect(outcome).toMatchObject({
        state: 'undone',
        leftovers: [expect.stringContaining('memberof stays loaded')],
      });
      expect(outcome.message).toMatch(/Add the database o=lost.*No such file.*as before, but for/);
      expect(await found(server)).toBe(10);
    }));

  test('is also a journal that cannot be written', () =>
    withSmallServer({}, async (server) => {
      const before = await server.read();
      const beforeWrite = async ({ index }) => index === 1 && Promise.reject(new Error('The disk is full'));
      const outcome = await server.apply(server.textWith({ global: 'sizelimit 2', main: 'readonly on' }), {
        beforeWrite,
      });
      expect(outcome).toMatchObject({
        state: 'undone',
        message: 'The disk is full. The server is as before.',
      });
      await expectUnchanged(server, before);
    }));

  test('is undone over a new connection, if the old one is lost', () =>
    withSmallServer({}, async (server) => {
      const beforeWrite = async ({ index }) => index === 1 && server.bound.connection.close();
      const outcome = await server.apply(server.textWith({ global: 'sizelimit 2', main: 'readonly on' }), {
        beforeWrite,
      });
      expect(outcome).toMatchObject({ state: 'undone', steps: ['undone', 'failed'] });
      expect(await found(server)).toBe(10);
    }));

  test('says which steps are in place, if slapd is gone', () =>
    withSmallServer({}, async (server) => {
      const beforeWrite = async ({ index }) => index === 1 && server.slapd.stop();
      const outcome = await server.apply(server.textWith({ global: 'sizelimit 2', main: 'readonly on' }), {
        beforeWrite,
      });
      expect(outcome.state).toBe('unknown');
      expect(outcome.message).toContain('Steps in place: 1. Step 2 may or may not be.');
    }));
});

describe('another writer', () => {
  test('before the run makes the plan void', () =>
    withSmallServer({}, async (server) => {
      const plan = await server.plan(server.textWith({ main: 'sizelimit 2' }));
      await replace(server, 'cn=config', 'olcIdleTimeout', '77');
      expect(await server.run(plan)).toMatchObject({ state: 'refused', steps: ['not-run'] });
      expect(await found(server)).toBe(10);
    }));

  test('during the run keeps the value that they wrote', () =>
    withSmallServer({ main: 'sizelimit 7' }, async (server) => {
      const beforeWrite = () => replace(server, MAIN, 'olcSizeLimit', '4');
      const outcome = await server.apply(server.textWith({ main: 'sizelimit 2' }), { beforeWrite });
      expect(outcome.message).toContain('Somebody else changed cn=config');
      expect(await found(server)).toBe(4);
    }));
});

describe('TLS', () => {
  async function withTls(use) {
    const made = {};
    const parts = async (folder) => {
      made.ca = await makeCertificate(folder, 'ca');
      for (const name of ['one', 'two'])
        made[name] = await makeCertificate(folder, name, made.ca, 'IP:127.0.0.1');
      return { global: lines(made.one) };
    };
    await withSmallServer(parts, (server) => {
      const connect = () =>
        Connection.open({ url: server.slapd.url, startTls: true, ca: made.ca.pem }, CONFIG_ADMIN);
      const subject = () =>
        connect().then((connection) => (connection.close(), connection.certificate.subject));
      return use(server, { ...made, connect, subject });
    });
  }
  const lines = (certificate, key = certificate) =>
    `TLSCertificateFile ${certificate.path}\nTLSCertificateKeyFile ${key.keyPath}`;

  test('takes a certificate and its key in one step, and back', () =>
    withTls(async (server, { two, subject }) => {
      const before = await server.read();
      expect(await server.apply(server.textWith({ global: lines(two) }))).toMatchObject({
        state: 'applied',
        steps: ['applied'],
      });
      expect(await subject()).toBe('CN=two');
      await server.restore(before);
      expect(await subject()).toBe('CN=one');
    }));

  test('still shakes hands after a change that failed, and takes the next one', () =>
    withTls(async (server, { one, two, subject }) => {
      const before = await server.read();
      const missing = { path: '/no/such.pem', keyPath: '/no/such.key' };
      const bad = [
        lines(two, one),
        lines(missing),
        `${lines(one)}\nTLSCipherSuite NO-SUCH-CIPHER`,
        `${lines(two)}\nTLSCACertificateFile /no/such.pem`,
      ];
      for (const global of bad) {
        expect((await server.apply(server.textWith({ global }))).state, global).toBe('undone');
        expect(await subject(), global).toBe('CN=one');
        await expectUnchanged(server, before);
      }
      expect((await server.apply(server.textWith({ global: lines(two) }))).state).toBe('applied');
      expect(await subject()).toBe('CN=two');
    }));

  test('takes back a certificate that the console does not trust', () =>
    withTls(async (server, { connect, subject }) => {
      const stranger = await makeCertificate(server.folder, 'stranger', undefined, 'IP:127.0.0.1');
      const bound = { connection: await connect(), bind: CONFIG_ADMIN };
      const outcome = await runPlan(bound, await server.plan(server.textWith({ global: lines(stranger) })));
      bound.connection.close();
      expect(outcome.message).toMatch(/a fresh connection fails.*The server is as before/);
      expect(await subject()).toBe('CN=one');
    }));

  test('before 2.6 can be switched off, fail to come on, come on, and be rolled back', () =>
    withTls(async (server, { ca, two, subject }) => {
      const apply = async (global) => (await server.apply(server.textWith({ global }))).state;
      expect(await apply('')).toBe('applied');
      if (RELEASE === '2.6') return expect(await subject()).toBe('CN=one');
      const off = await server.read();
      expect(await apply(lines(two, { keyPath: '/no/such.key' }))).toBe('undone');
      expect(await apply(`${lines(two)}\nTLSCACertificateFile ${ca.path}\nTLSProtocolMin 3.3`)).toBe(
        'applied',
      );
      expect(await subject()).toBe('CN=two');
      expect((await server.restore(off)).state).toBe('applied');
      await expectUnchanged(server, off);
      // A client that only tries StartTLS must get a clean no.
      await runOrThrow('ldapwhoami', ['-x', '-Z', '-H', server.slapd.url]);
      await expect(subject()).rejects.toThrow('StartTLS');
      await server.restart();
    }));
});

describe('a lock-out', () => {
  async function expectRefused(server, texts) {
    const before = await server.read();
    for (const parts of texts) {
      const outcome = await server.apply(server.textWith(parts));
      expect(outcome, JSON.stringify(parts)).toMatchObject({
        state: 'refused',
        message: expect.stringContaining('lock the console out'),
      });
    }
    await expectUnchanged(server, before);
  }

  test('of a simple bind is refused', () =>
    withSmallServer({}, (server) =>
      expectRefused(server, [
        ...[
          'security ssf=64',
          'security update_ssf=128',
          'security tls=1',
          'security simple_bind=128',
          'readonly on',
          'restrict modify',
          'require SASL',
        ].flatMap((line) => [{ global: line }, { config: line }]),
        ...['disallow bind_simple', 'restrict bind'].map((global) => ({ global })),
        { config: 'rootdn cn=other,cn=config' },
        { config: 'updatedn cn=other,cn=config' },
        { config: `syncrepl rid=1 provider=${server.slapd.url} searchbase=cn=config` },
      ]),
    ));

  const { uid, gid } = userInfo();
  const rule = (level) =>
    `access to * by dn.exact=gidNumber=${gid}+uidNumber=${uid},cn=peercred,cn=external,cn=auth ${level}`;
  test('over ldapi is refused, and what ldapi withstands is applied and taken back', () =>
    withSmallServer(
      { config: rule('manage') },
      async (server) => {
        const config = rule('manage');
        const before = await server.read();
        await expectRefused(server, [
          {},
          { config: rule('read') },
          { config, global: 'security ssf=128' },
          { config, global: 'security ssf=64\nlocalSSF 32' },
        ]);
        const mapped = { config, global: 'authz-regexp .*,cn=peercred,.* cn=nobody' };
        await expectRefused(server, [mapped]);
        expect(
          (await server.apply(server.textWith({ config, global: 'security ssf=64\ndisallow bind_simple' })))
            .state,
        ).toBe('applied');
        expect(await found(server)).toBe('code 13');
        expect((await server.restore(before)).state).toBe('applied');
        expect(await found(server)).toBe(10);
      },
      { bind: { kind: 'external' } },
    ));

  test('by a new password is undone over the connection that made it', () =>
    withSmallServer({}, async (server) => {
      const outcome = await server.apply(server.textWith({}).replace(CONFIG_ADMIN.password, 'unknown-to-us'));
      expect(outcome.message).toMatch(/a fresh connection fails.*The server is as before/);
      expect(JSON.stringify(outcome.message)).not.toContain('unknown-to-us');
      await server.restart();
    }));
});

test('indexes come last, and each write waits for the reindex before it', () =>
  withSmallServer(
    { main: 'maxsize 268435456\ndbnosync', after: 'database monitor' },
    async (server) => {
      const main =
        'maxsize 268435456\ndbnosync\nindex sn eq,sub\nindex objectClass eq\nlimits anonymous size.unchecked=5';
      const plan = await server.plan(
        server.textWith({ main, after: 'database monitor\naccess to * by * read' }),
      );
      expect(plan.steps.map(({ flags }) => flags.join())).toEqual(['', 'access', 'reindex,may-stall']);
      const waits = [];
      expect((await server.run(plan, { progress: (message) => waits.push(message) })).state).toBe('applied');
      expect(waits).toEqual(['Waiting for slapd to finish reindexing.']);
      await server.restart();
      expect(await found(server, '(sn=number 4999)')).toBe(1);
    },
    { people: 5000 },
  ));

test('a single value is edited in place, and a masked one is refused', () =>
  withSmallServer({ main: 'access to filter=(sn=*1) by * none\naccess to * by * read' }, async (server) => {
    const edit = {
      dn: MAIN,
      attribute: 'olcAccess',
      index: 0,
      value: 'to filter=(|(sn=*1)(sn=*2)) by * none',
    };
    expect((await server.run(planEdit(await server.read(), edit))).state).toBe('applied');
    expect(await found(server, undefined, SUFFIX)).toBe(8);
    const masked = planEdit(await server.read(), {
      dn: MAIN,
      attribute: 'olcRootPW',
      index: 0,
      value: '********',
    });
    expect(masked.refusals).toMatchObject([{ kind: 'invalid' }]);
  }));
