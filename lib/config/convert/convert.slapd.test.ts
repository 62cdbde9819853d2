import { afterAll, describe, expect, test } from 'vitest';
import { readConfig } from '@/lib/cli/io/read-config';
import { run, runOrThrow } from '@/testing/process';
import { RELEASE } from '@/testing/release';
import { SlapdFolder } from '@/testing/slapd';
import { PREAMBLE, REALISTIC_CONFIGS, realisticConfig } from '@/testing/slaptest';
import { convertConfig } from './convert';

const folder = new SlapdFolder();
afterAll(() => folder.remove());
let count = 0;

async function convert(path, to) {
  const config = await readConfig(path, RELEASE);
  expect(
    config.diagnostics
      .filter(({ severity }) => severity === 'error')
      .map(({ span, message }) => `${config.textOf(span)}: ${message}`),
  ).toEqual([]);
  return folder.write(`converted-${count++}`, convertConfig(config, to).text);
}

async function loadWithSlapadd(ldifPath) {
  const slapdD = folder.directory(`slapd-${count++}.d`);
  await runOrThrow('slapadd', ['-n0', '-F', slapdD, '-l', ldifPath]);
  return slapdD;
}

/** slapd's own account of a slapd.conf, in which equal meanings have equal text. */
async function asSlapdSeesIt(confPath) {
  const { stdout } = await runOrThrow('slapcat', [
    '-n0',
    '-f',
    confPath,
    '-F',
    folder.directory(`slapd-${count++}.d`),
  ]);
  const isNoise =
    /^(entry(UUID|CSN)|(create|modify)Timestamp|olcConfig(File|Dir)|olc(ObjectIdentifier|AttributeTypes|ObjectClasses)|cn|dn: cn=\{\d+\}.*)\b/;
  return stdout
    .replaceAll('\n ', '')
    .split('\n\n')
    .filter((entry) => !/^dn: cn=(\{|schema)/.test(entry))
    .flatMap((entry) =>
      entry
        .split('\n')
        .filter((line) => !isNoise.test(line))
        .sort(),
    );
}

describe.each(REALISTIC_CONFIGS)('%s.conf', (name) => {
  const original = () => folder.write(`${name}.conf`, realisticConfig(name, folder));

  test('loads with slapadd, and comes back from the LDIF and the slapd.d with the same meaning', async () => {
    const ldif = await convert(original(), 'cn-config');
    const slapdD = await loadWithSlapadd(ldif);
    const expected = await asSlapdSeesIt(original());
    expect(await asSlapdSeesIt(await convert(ldif, 'slapd.conf'))).toEqual(expected);
    expect(await asSlapdSeesIt(await convert(slapdD, 'slapd.conf'))).toEqual(expected);
  });

  test("slapd's own conversion becomes a file that slaptest accepts", async () => {
    const { stdout } = await runOrThrow('slapcat', [
      '-n0',
      '-f',
      original(),
      '-F',
      folder.directory(`slapd-${count++}.d`),
    ]);
    const back = await convert(
      folder.write('slapcat.ldif', stdout.replace(/^olcConfigDir:.*\n/m, '')),
      'slapd.conf',
    );
    expect((await run('slaptest', ['-u', '-f', back])).stderr).toContain('succeeded');
  });
});

test('access is decided as before, with escaped commas, backslashes and quotes', async () => {
  const units = ['Sales\\, North', 'back\\\\slash', 'say \\"hi\\"', 'a.b', 'axb', 'two words'];
  const conf = folder.writeConfig(String.raw`${PREAMBLE}moduleload back_mdb
database mdb
suffix "o=test"
directory ${folder.directory('access')}
access to dn.exact="ou=Sales\\, North,o=test" by * write
access to dn.exact="ou=back\\\\slash,o=test" by * search
access to dn.exact="ou=say \\\"hi\\\",o=test" by * compare
access to dn.regex="^ou=a\\.b,o=test$" by * read
access to filter="(ou=two words)" by * auth
`);
  const entries = units.map((unit) => `dn: ou=${unit},o=test\nobjectClass: organizationalUnit\n`);
  await folder.load(['dn: o=test\nobjectClass: organization\n', ...entries].join('\n'));
  const levels = async (...source) => {
    const answers = [];
    // One at a time: tools that open the same database together can trip over its lock file.
    for (const unit of units)
      answers.push(await runOrThrow('slapacl', [...source, '-b', `ou=${unit},o=test`, 'ou']));
    return answers.map(({ stderr }) => /ou: (\w*)/.exec(stderr)?.[1]);
  };
  const ldif = await convert(conf, 'cn-config');
  const expected = ['write', 'search', 'compare', 'read', '', 'auth'];
  expect(await levels('-f', conf)).toEqual(expected);
  expect(await levels('-F', await loadWithSlapadd(ldif))).toEqual(expected);
  expect(await levels('-f', await convert(ldif, 'slapd.conf'))).toEqual(expected);
});

test('built-in schemas are written out, and very long values are wrapped', async () => {
  const password = 'p\\"'.repeat(900);
  const conf = folder.writeConfig(
    `include /nowhere/core.schema\ndatabase ldif\nsuffix o=x\ndirectory ${folder.directory('long')}\nrootdn o=x\nrootpw ${password.replace(/.{900}/g, '$&\\\n')}\n`,
  );
  const ldif = await convert(conf, 'cn-config');
  await loadWithSlapadd(ldif);
  expect(await asSlapdSeesIt(await convert(ldif, 'slapd.conf'))).toContain(
    `olcRootPW:: ${btoa('p"'.repeat(900))}`,
  );
});
