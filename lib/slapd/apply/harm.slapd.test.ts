// Edits that harm a running slapd if they are sent as they stand. Each is made on the site, as Debian's root.
import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fingerprintOf } from '@/lib/plan/model/server-config';
import { planEdit } from '@/lib/plan/plan';
import { pull } from '@/lib/plan/pull/pull';
import { planLdif } from '@/lib/plan/render/ldif';
import { makeCertificate } from '@/testing/certificates';
import { answersInParallel, answersTo } from '@/testing/deploy/answers';
import { database } from '@/testing/deploy/small-server';
import { runOrThrow } from '@/testing/process';
import { MODULE_DIR, RELEASE, SCHEMA_DIR } from '@/testing/release';
import { LOCAL_ROOT } from '@/testing/site/config';
import { DATA_ADMIN, SERVICE_ACCOUNTS, SUFFIX, person } from '@/testing/site/entries';
import { AS_ROOT, withSite } from '@/testing/site/site';
import { withAffectedEntries } from './affected-entries';

const OID = '1.3.6.1.4.1.32473';
const BADGE = `attributetype ( ${OID}.1 NAME 'badge' DESC 'old' SUP name )`;
const isOld = RELEASE === '2.4';

const onProvider = (parts, use, more) =>
  withSite({ parts, people: 40, ...more }, ({ provider }) => use(provider));
const flagsOf = ({ steps }) => steps.flatMap(({ flags }) => flags);

async function apply(server, text) {
  const outcome = await server.apply(typeof text === 'string' ? text : server.textWith(text));
  expect(outcome.state, outcome.message).toBe('applied');
  return outcome;
}

async function expectRefused(server, plan, kind, message) {
  expect(plan.refusals).toMatchObject([{ kind, message: expect.stringMatching(message) }]);
  expect((await server.run(plan)).state).toBe('refused');
  expect(fingerprintOf(await server.read())).toBe(plan.fingerprint);
}

/** Its result code. */
function write(server, bind = DATA_ADMIN, dn = person(1).dn, attribute = 'description', value = 'new') {
  const modifications = [{ operation: 'replace', attribute, values: [value] }];
  return server.as(
    bind,
    async (connection) =>
      (await connection.write({ kind: 'modify', dn, modifications }).catch((error) => error)).code,
  );
}

describe('a database that is opened again', () => {
  const expectReads = async ({ slapd }, bases = [SUFFIX]) => {
    for (let round = 0; round < 4; round++)
      expect((await answersInParallel(slapd, DATA_ADMIN, bases)).join()).not.toMatch(/"80|Error/);
  };

  test('with another maxsize or maxreaders serves every thread, also through ldapmodify', () =>
    onProvider({}, async (server) => {
      const before = await server.read();
      await expectReads(server);
      const { message } = await apply(
        server,
        server.text.replace('maxsize 1073741824', 'maxsize 2147483648'),
      );
      expect(message).toContain('in place');
      await expectReads(server);
      const plan = await server.plan(server.textWith({ main: 'maxreaders 200' }));
      expect(flagsOf(plan)).not.toContain('reload-data');
      await runOrThrow('ldapmodify', ['-H', server.slapd.ldapiUrl, '-Y', 'EXTERNAL'], {
        input: planLdif(plan),
      });
      await expectReads(server);
      expect((await server.restore(before)).state).toBe('applied');
      await expectReads(server);
      expect(await write(server)).toBe(0);
    }));

  test('after it was removed or disabled serves every thread, where slapd can do either', () =>
    onProvider(
      (folder) => ({ after: database(folder, 'o=other') }),
      async (server) => {
        const before = await server.read();
        const removal = await server.plan(server.textWith({}));
        if (isOld) return expectRefused(server, removal, 'not-live', /cannot remove the database o=other/);
        expect(flagsOf(removal)).toContain('harmful');
        for (const text of [server.textWith({}), `${server.text}disabled on\n`, server.textWith({})]) {
          await expectReads(server, ['o=other']);
          await apply(server, text);
          expect(await server.restore(before)).toMatchObject({ state: 'applied', caveat: undefined });
        }
        await expectReads(server, [SUFFIX, 'o=other']);
      },
    ));
});

describe('the schema', () => {
  test('in the entry cn=config itself is never changed or removed', () =>
    onProvider({ global: BADGE }, async (server) => {
      const changed = await server.plan(pull(await server.read()).replace("DESC 'old'", "DESC 'new'"));
      await expectRefused(
        server,
        changed,
        'kills-server',
        /attributetype that stands in the entry cn=config/,
      );
      const edit = { dn: 'cn=config', attribute: 'olcAttributeTypes', index: 0 };
      await expectRefused(
        server,
        planEdit(await server.read(), edit),
        'not-live',
        /neither change nor remove/,
      );
      expect((await server.plan(server.textWith({}))).steps).toEqual([]);
      const added = planEdit(await server.read(), {
        ...edit,
        index: undefined,
        value: `( ${OID}.2 NAME 'tag' SUP name )`,
      });
      expect(added.steps).toMatchObject([{ flags: ['irreversible'], undo: [] }]);
    }));

  test('that OpenLDAP ships plans empty against the server’s own file and its pull', () => {
    // The site has the first six. msuser clashes with memberof, and dsee with dyngroup.
    const included = /^(core|cosine|nis|inetorgperson|dyngroup|ppolicy|msuser|dsee)\./;
    const schemas = readdirSync(SCHEMA_DIR)
      .filter((file) => file.endsWith('.schema') && !included.test(file))
      .map((file) => file.replace('.schema', ''));
    expect(schemas).toContain('pmi');
    return onProvider({ schemas }, async (server) => {
      const nothing = { steps: [], refusals: [], leftovers: [] };
      for (const text of [server.text, pull(await server.read())])
        expect(await server.plan(text)).toMatchObject(nothing);
      expect(await server.planFile(server.folder.configPath)).toMatchObject(nothing);
    });
  });

  test('that a site has edited is not put back to the shipped one', () =>
    onProvider({}, async (server) => {
      const { entries } = await server.read();
      const { dn, attributes } = entries.find((entry) => entry.dn.includes('}nis,'));
      const index = attributes.olcObjectClasses.findIndex((value) => value.includes("'posixGroup'"));
      const value = attributes.olcObjectClasses[index]
        .replace(/^\{\d+\}/, '')
        .replace('STRUCTURAL', 'AUXILIARY');
      const edit = planEdit(await server.read(), { dn, attribute: 'olcObjectClasses', index, value });
      expect((await server.run(edit)).state).toBe('applied');
      expect(await server.plan(server.text)).toMatchObject({
        steps: [],
        leftovers: [expect.stringContaining('posixGroup')],
      });
    }));

  test('marks a class that allows less or demands more', () =>
    onProvider({}, async (server) => {
      const config = await server.read();
      const { dn, attributes } = config.entries.find((entry) => entry.dn.includes('}inetorgperson,'));
      const value = attributes.olcObjectClasses[0]
        .replace('{0}', '')
        .replace(' $ mail', '')
        .replace('MAY', 'MUST title MAY');
      const plan = planEdit(config, { dn, attribute: 'olcObjectClasses', index: 0, value });
      expect(flagsOf(plan)).toEqual(['harmful']);
      const { warnings } = await server.as(DATA_ADMIN, (connection) =>
        withAffectedEntries(connection, config, plan),
      );
      expect(warnings).toEqual([
        expect.stringMatching(/hold mail.*finds 40 /),
        expect.stringMatching(/lack title.*finds 39 /),
      ]);
    }));

  test('marks the loss of a type that entries hold, and counts them', () => {
    const other = `attributetype ( ${OID}.2 NAME 'tag' SUP name )`;
    const entries = [1, 2, 3].map(
      (at) => `dn: cn=d${at},${SUFFIX}\nobjectClass: device\nobjectClass: extensibleObject\nbadge: b\n`,
    );
    return onProvider(
      (folder) => ({ global: `include ${folder.write('own.schema', `${BADGE}\n${other}\n`)}` }),
      async (server) => {
        server.folder.write('own.schema', `${other}\n`);
        const plan = await server.planFile(server.folder.configPath);
        expect(plan.steps).toMatchObject([{ flags: ['harmful'] }]);
        const countedBy = async (bind) =>
          (
            await server.as(bind, async (connection) =>
              withAffectedEntries(connection, await server.read(), plan),
            )
          ).warnings.join();
        expect(await countedBy(SERVICE_ACCOUNTS.login)).toMatch(
          /hold badge can no longer.*finds 3 such entries/,
        );
        expect(await countedBy(AS_ROOT)).toMatch(/cannot search all entries.*slapcat -a '\(badge=\*\)'/);
      },
      { entries: entries.join('\n') },
    );
  });
});

describe('root, who is not the rootdn of cn=config,', () => {
  test('is not locked out by a size limit, SASL properties, a mapping or a step on the way', () =>
    onProvider({}, async (server) => {
      for (const [global, cause] of [
        ['sizelimit 5', /size limit of 5.*sizelimit unlimited/],
        ['sizelimit size.unchecked=disabled', /refuse its searches/],
        ['sasl-secprops minssf=128', /minssf=128/],
        ['sasl-secprops noplain,noactive', /noactive/],
        ['localSSF 10\nsasl-secprops minssf=20', /minssf=20/],
        ['authz-regexp .*,cn=peercred,.* cn=nobody', /mapped to cn=nobody/],
      ])
        await expectRefused(server, await server.plan(server.textWith({ global })), 'lock-out', cause);
      await apply(server, { global: 'sizelimit 5\nsasl-secprops minssf=71', config: 'sizelimit unlimited' });
      await server.restart();
      await apply(server, { config: 'security ssf=64' });
      await expectRefused(
        server,
        await server.plan(server.textWith({ global: 'localSSF 10' })),
        'lock-out',
        /after step 1/,
      );
    }));

  test('gets the SASL properties back that a removal leaves in force', () =>
    onProvider({ global: 'sasl-secprops minssf=64' }, async (server) => {
      await apply(server, {});
      await apply(server, { global: 'localSSF 10' });
      expect(await server.as(AS_ROOT, (connection) => connection.whoAmI())).toBe(LOCAL_ROOT);
    }));
});

describe('replication', () => {
  const MIRROR = isOld ? 'olcMirrorMode' : 'olcMultiProvider';

  test('with StartTLS and global TLS files plans empty', () => {
    const parts = async (folder) => {
      const { path, keyPath } = await makeCertificate(folder, 'own');
      const peer = `ldapi://${encodeURIComponent(`${folder.path}/absent`)}`;
      return {
        global: `TLSCACertificateFile ${path}\nTLSCertificateFile ${path}\nTLSCertificateKeyFile ${keyPath}`,
        main: `syncrepl rid=1 provider=${peer} searchbase=${SUFFIX} retry="600 +" starttls=critical`,
      };
    };
    return onProvider(parts, async (server) => {
      for (const text of [server.text, pull(await server.read())])
        expect(await server.plan(text)).toMatchObject({ steps: [], refusals: [] });
    });
  });

  test('that ends is marked, and leaves a database that takes writes, also after a restart', () =>
    withSite({ people: 40, consumers: 1 }, async ({ consumers: [server] }) => {
      const before = await server.read();
      const plan = await server.plan(
        server.textWith({ provider: undefined }).replace('overlay syncprov\n', ''),
      );
      expect(flagsOf(plan)).toContain('harmful');
      expect(plan.warnings.join()).toContain('grows stale');
      expect(await write(server)).toBe(10);
      expect((await server.run(plan)).state).toBe('applied');
      expect(await write(server)).toBe(0);
      await server.restart();
      expect(await write(server)).toBe(0);
      expect((await server.restore(before)).state).toBe('applied');
      expect(await write(server)).toBe(10);
    }));

  test('of cn=config comes with mirrormode, and is refused without', () =>
    onProvider({ global: 'serverID 1' }, async (server) => {
      const peer = `ldapi://${encodeURIComponent(`${server.folder.path}/absent`)}`;
      const syncrepl = `syncrepl rid=2 provider=${peer} searchbase=cn=config retry="600 +"`;
      const textWith = (config) => server.textWith({ global: 'serverID 1', config });
      const { after } = await apply(server, textWith(`${syncrepl}\nmirrormode on`));
      expect(after.entries.flatMap(({ attributes }) => attributes[MIRROR] ?? [])).toEqual(['TRUE']);
      await expectRefused(
        server,
        await server.plan(textWith(syncrepl)),
        'lock-out',
        /replica that refuses writes/,
      );
      await apply(server, textWith(''));
      await server.restart();
      expect(await write(server, AS_ROOT, 'cn=config', 'olcIdleTimeout', '600')).toBe(0);
    }));
});

describe('a setting that goes', () => {
  test('is out of force at once, or marked for a restart', () => {
    const mapping = `authz-regexp ^uid=boss,.* "${person(1).dn}"`;
    return onProvider({ main: 'readonly on' }, async (server) => {
      expect(await write(server)).toBe(53);
      await apply(server, {});
      expect(await write(server)).toBe(0);

      const added = await server.plan(server.textWith({ global: mapping }));
      expect(flagsOf(added)).toEqual(isOld ? ['access', 'restart-to-undo'] : ['access']);
      await server.run(added);
      const removed = await server.plan(server.text.replace('readonly on', ''));
      expect(flagsOf(removed)).toEqual(isOld ? ['access', 'restart'] : ['access']);
      expect((await server.run(removed)).message).toMatch(
        isOld ? /is stored.*Only a restart/ : /is in place/,
      );
    });
  });

  test('gets its default, where slapd would be left with zero', () =>
    onProvider({}, async (server) => {
      await server.as(AS_ROOT, (connection) => {
        // Debian's own cn=config does not spell these out, as a converted one does.
        const modifications = ['olcConnMaxPending', 'olcConnMaxPendingAuth'].map((attribute) => ({
          operation: 'delete',
          attribute,
          values: [],
        }));
        return connection.write({ kind: 'modify', dn: 'cn=config', modifications });
      });
      await server.restart();
      const before = await server.read();
      await apply(server, { global: 'conn_max_pending 2\nconn_max_pending_auth 2' });
      expect(await server.restore(before)).toMatchObject({ state: 'applied', leftovers: [] });
      const burst = async (connection) =>
        (await Promise.all(Array.from({ length: 60 }, () => connection.whoAmI()))).length;
      for (const bind of [{ kind: 'anonymous' }, person(1)])
        expect(await answersTo(server.slapd, bind, { burst })).toEqual([expect.stringMatching(/burst: 60$/)]);
      expect((await server.planRestore(before)).steps).toEqual([]);
    }));
});

test('the monitor is added, with its module where it has one', () =>
  onProvider({}, async (server) => {
    await apply(server, { monitor: true });
    const entry = await server.as(SERVICE_ACCOUNTS.monitoring, (connection) => connection.read('cn=Monitor'));
    expect(entry.dn).toBe('cn=Monitor');
    await server.restart();
  }));

test('the first enabling of TLS is rolled back, or marked beforehand as one-way', () =>
  onProvider({}, async (server) => {
    const before = await server.read();
    const { path, keyPath } = await makeCertificate(server.folder, 'own');
    const global = `TLSCertificateFile ${path}\nTLSCertificateKeyFile ${keyPath}\nidletimeout 600`;
    const plan = await server.plan(server.textWith({ global }));
    const isOneWay = RELEASE === '2.6';
    expect(flagsOf(plan).includes('irreversible')).toBe(isOneWay);
    expect(/cannot switch TLS off again/.test(plan.warnings.join())).toBe(isOneWay);
    expect((await server.run(plan)).state).toBe('applied');
    const { state, after, leftovers } = await server.restore(before);
    expect([state, leftovers.length]).toEqual(['applied', isOneWay ? 2 : 0]);
    expect(after.entries[0].attributes.olcIdleTimeout).toEqual(['0']);
    await server.restart();
  }));

test('a value without an equality rule is changed', () => {
  const remoteauth =
    'overlay remoteauth\nremoteauth_dn_attribute seeAlso\nremoteauth_domain_attribute l\nremoteauth_tls starttls=no';
  const parts = (count) =>
    isOld
      ? { main: `maxderefdepth ${count}` }
      : { modules: ['remoteauth'], after: `${remoteauth}\nremoteauth_retry_count ${count}` };
  return onProvider(parts(4), async (server) => {
    await apply(server, parts(5));
    expect((await server.plan(server.textWith(parts(5)))).steps).toEqual([]);
  });
});

test('a step that would meet a reindex that cannot be seen draws a warning', () =>
  onProvider(
    (folder) => ({ after: database(folder, 'o=other') }),
    async (server) => {
      const { warnings } = await server.plan(server.text.replaceAll(/^directory .*/gm, '$&\nindex l eq'));
      expect(/Without cn=Monitor.*step 1/.test(warnings.join())).toBe(RELEASE !== '2.6');
    },
  ));

test('ppolicy_disable_write, with which slapd aborts, is refused', () =>
  onProvider({}, async (server) => {
    const plan = await server.plan(server.text.replace('overlay ppolicy', '$&\nppolicy_disable_write on'));
    await expectRefused(server, plan, isOld ? 'invalid' : 'kills-server', /ppolicy_disable_write/);
  }));

test('rwm before dynlist is refused where a compare then crashes slapd', () =>
  onProvider({ modules: ['rwm'] }, async (server) => {
    const plan = await server.plan(server.text.replace('overlay dynlist', 'overlay rwm\n$&'));
    if (RELEASE === '2.6') return expectRefused(server, plan, 'kills-server', /Put dynlist before rwm/);
    expect((await server.run(plan)).state).toBe('applied');
    expect(
      await server.as(DATA_ADMIN, (connection) => connection.compare(person(1).dn, 'uid', 'user1')),
    ).toBe(true);
  }));

test('a module is not loaded a second time by its path', () =>
  onProvider({}, async (server) => {
    const value = `${MODULE_DIR}/back_mdb.la`;
    const plan = planEdit(await server.read(), {
      dn: 'cn=module{0},cn=config',
      attribute: 'olcModuleLoad',
      value,
    });
    await expectRefused(server, plan, 'kills-server', /back_mdb is loaded already/);
  }));

test('a pidfile in another folder is marked, and one beside the old is not', () =>
  onProvider({}, async (server) => {
    const moved = await server.plan(server.text.replace('/run/slapd.pid', '/missing/slapd.pid'));
    expect(flagsOf(moved)).toEqual(['harmful', 'restart']);
    expect(moved.warnings.join()).toMatch(
      /will not start again unless it can write its pidfile in .*\/missing\//,
    );
    expect(flagsOf(await server.plan(server.text.replace('slapd.pid', 'other.pid')))).toEqual(['restart']);
  }));

test('what the classes of cn=config do not allow is refused before any write', () =>
  onProvider({ modules: ['valsort'] }, async (server) => {
    const plan = await server.plan(server.textWith({ modules: ['valsort'], after: 'overlay valsort' }));
    await expectRefused(server, plan, 'not-live', /valsort-attr/);
    const after = 'database ldap\nsuffix o=far\nomit-unknown-schema on';
    const proxy = await server.plan(server.textWith({ modules: ['back_ldap'], after }));
    await expectRefused(server, proxy, 'not-live', /cannot hold omit-unknown-schema/);
  }));
