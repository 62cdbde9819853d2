import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { loadConfigFromText } from '@/lib/config/load';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { createSimulator } from '@/lib/simulator/simulator';
import { FAULTY_CONFIGS, FAULTY_LOADS, SOUND_CONFIG } from '@/testing/explain/faulty-files';
import { ANN, BOB, REFUSED_REQUESTS, SERVER_CONFIG, SERVER_DATA } from '@/testing/explain/refused-requests';
import { run } from '@/testing/process';
import { freePort } from '@/testing/free-port';
import { RELEASE, SlapdFolder, configPreamble, withSlapdFolder } from '@/testing/slapd';
import { explain } from './explain';

/** The one explanation of all that a program printed. */
function explainAll(printed, config?) {
  const { explanations, unrecognised } = explain(printed, { release: RELEASE, config });
  expect(JSON.stringify(explanations)).not.toContain('hunter2');
  return { ids: explanations.map(({ id }) => id), unrecognised, first: explanations[0] };
}

describe('what the offline tools print', () => {
  const folder = new SlapdFolder();
  afterAll(() => folder.remove());

  test.each(FAULTY_CONFIGS)('slaptest: %s', async (id, text) => {
    folder.writeConfig(text);
    const { stderr } = await folder.tool('slaptest');
    const { first, ...found } = explainAll(stderr, loadConfigFromText(text, RELEASE));
    expect(found.ids, stderr).toEqual([id]);
    const line = /: line (\d+)/.exec(stderr)?.[1];
    if (line) expect(first.places[0]?.line, stderr).toBe(Number(line));
  });

  test.each(FAULTY_LOADS)('slapadd: %s', (id, input) =>
    withSlapdFolder(async (empty) => {
      const path = empty.writeConfig(SOUND_CONFIG);
      const { stderr } = await run('slapadd', ['-q', '-f', path], { input, cwd: empty.path });
      expect(explainAll(stderr).ids, stderr).toEqual([id]);
    }),
  );

  test.each([
    ['tls-file', 'TLSCertificateFile absent.pem\nTLSCertificateKeyFile absent.pem\n', ''],
    ['pid-file', 'pidfile absent/slapd.pid\n', ''],
    ['server-id-no-match', 'serverID 1 ldap://127.0.0.1:2\n', ''],
    ['listener-failed', '', 'ldapi://absent%2Fldapi'],
    ['listener-failed', '', 'ldap:/x'],
    ['address-in-use', '', 'URL URL'],
  ])('slapd: %s', (id, lines, listener) =>
    withSlapdFolder(async (empty) => {
      empty.writeConfig(lines + SOUND_CONFIG);
      const url = (listener || 'URL').replaceAll('URL', `ldap://127.0.0.1:${await freePort()}`);
      const { stderr } = await empty.tool('slapd', ['-d', 'none', '-h', url]);
      expect(explainAll(stderr), stderr).toMatchObject({ ids: [id], unrecognised: [] });
    }),
  );
});

describe('what a server refuses', () => {
  const folder = new SlapdFolder();
  const printed = [];
  let log;

  beforeAll(async () => {
    folder.writeConfig(SERVER_CONFIG);
    for (const name of ['main', 'protected', 'frozen', 'replica', 'slapd.d']) folder.directory(name);
    await folder.load(SERVER_DATA);
    const slapd = await folder.start(['-f', folder.configPath, '-F', 'slapd.d', '-d', 'stats']);
    try {
      for (const [, [tool, ...args], input] of REFUSED_REQUESTS)
        printed.push(await run(tool, ['-H', slapd.url, ...args], { input }));
    } finally {
      await slapd.stop();
    }
    log = slapd.log();
  });
  afterAll(() => folder.remove());

  test.each(REFUSED_REQUESTS.map(([id, [tool]], index) => [id, tool, index]))(
    '%s, as %s prints it',
    (id, tool, index) => {
      const { stdout, stderr } = printed[index];
      const command = `$ ${REFUSED_REQUESTS[index][1].join(' ')}\n`;
      // Without its command line, ldapdelete does not say which entry it means.
      const expected = id === 'config-not-removable' ? 'unwilling' : id;
      for (const text of [stderr + stdout, `${stdout.trimEnd()}\n${stderr}`])
        expect(explainAll(command + text).ids, text).toEqual([expected]);
    },
  );

  test('its log gets the same explanations, and the simulator reproduces each refusal that it is asked', () => {
    const config = loadConfigFromText(SERVER_CONFIG, RELEASE);
    const simulator = createSimulator(config, loadDataset(SERVER_DATA, config.schema).dataset);
    // The list is cut at fifty, so each connection is explained by itself.
    const connections = [...new Set(log.match(/conn=\d+ /g))];
    const explanations = connections.flatMap((conn) => {
      const lines = log.split('\n').filter((line) => line.includes(conn));
      return explain(lines.join('\n'), { release: RELEASE, config, simulator }).explanations;
    });
    const neverSent = /^(ldif-(?!keyword)|bad-filter|sasl-external)/;
    const ids = explanations.map(({ id }) => id);
    expect(
      REFUSED_REQUESTS.map(([id]) => id).filter((id) => !neverSent.test(id) && !ids.includes(id)),
    ).toEqual([]);

    const paths = explanations.filter(({ path }) => path);
    expect(paths.filter(({ path }) => path.outcome !== 'reproduced').map(({ id }) => id)).toEqual([
      'invalid-credentials',
    ]);
    expect(paths.find(({ id }) => id === 'insufficient-access').path).toMatchObject({
      question: { kind: 'access', as: ANN, entry: BOB, attribute: 'sn', level: 'write' },
      summary: expect.stringContaining('"by users read" on line 24 gives only read'),
    });
    expect(explainAll(log).ids).toContain('consumer-cannot-bind');
  });
});

test.each([
  ['has no syncprov overlay', '', ''],
  ['size limit cuts off', 'sizelimit 1\noverlay syncprov', ''],
  ['no certificate set up', 'overlay syncprov', 'starttls=critical'],
  ['demands TLS', 'security ssf=1\noverlay syncprov', ''],
  ['`binddn` and `credentials`', 'overlay syncprov', `bindmethod=simple binddn=${ANN} credentials=hunter2`],
  ['does not show', 'access to * by * none\noverlay syncprov', ''],
])("a consumer's log: %s", (words, lines, options) =>
  withSlapdFolder(async (folder) => {
    const configOf = (name, more) =>
      folder.write(
        `${name}/slapd.conf`,
        `${configPreamble(['core'], ['back_mdb', 'syncprov'])}database mdb\nsuffix o=x\nrootdn o=x\ndirectory ${folder.directory(name)}\nindex entryUUID eq\ndbnosync\n${more}\n`,
      );
    const input =
      'dn: o=x\nobjectClass: organization\no: x\n\ndn: o=y,o=x\nobjectClass: organization\no: y\n';
    const path = configOf('provider', lines);
    await run('slapadd', ['-q', '-w', '-f', path], { input });
    const provider = await folder.start(['-f', path]);
    const syncrepl = `syncrepl rid=1 provider=${provider.url} searchbase=o=x retry="60 +" ${options}`;
    await withSlapdFolder(async (other) => {
      const consumer = await other.start(['-f', configOf('consumer', syncrepl)]);
      try {
        await expect.poll(consumer.log, { timeout: 60_000, interval: 10 }).toContain('do_syncrep');
        const { ids, first } = explainAll(consumer.log());
        expect([ids.length, first.cause], consumer.log()).toEqual([1, expect.stringContaining(words)]);
      } finally {
        await consumer.stop();
      }
    }).finally(provider.stop);
  }),
);
