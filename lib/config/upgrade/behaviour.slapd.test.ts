import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { availableReleases, judgeEnvironment, unpackedFolder } from '@/scripts/steps/slapd-releases.js';
import { run, runOrThrow } from '@/testing/process';
import { MONITOR_MODULES, RELEASE, configPreamble, withSlapdFolder } from '@/testing/slapd';
import { loadConfigFromText } from '../load';
import { upgradeConfig } from './upgrade';

const steps = (text, to, from) =>
  upgradeConfig(loadConfigFromText(text, '2.4'), to, from)
    .manualSteps.map(({ message }) => message)
    .join('\n');

test('a step is listed just where slapd has changed since 2.4', () =>
  withSlapdFolder(async (folder) => {
    const text = `${configPreamble(['core'], ['back_mdb', 'unique', 'memberof', ...MONITOR_MODULES])}
database mdb\nsuffix o=x\nrootdn cn=a,o=x\nrootpw pw\ndirectory ${folder.directory('data')}
overlay unique\nunique_uri ldap:///?sn?sub\noverlay memberof\ndatabase monitor\nrootdn cn=a,o=x\n`;
    const person = (name, sn) => `dn: cn=${name},o=x\nobjectClass: person\ncn: ${name}\nsn: ${sn}\n`;
    folder.writeConfig(text);
    await folder.load(`dn: o=x\nobjectClass: organization\n\n${person('a', 'a')}memberOf: o=x\n`);
    const slapd = await folder.start();
    try {
      const isRefused = async (input, ...flags) =>
        (await run('ldapmodify', ['-ax', '-H', slapd.url, '-Dcn=a,o=x', '-wpw', ...flags], { input }))
          .status !== 0;
      const listed = steps(text, RELEASE, '2.4');
      expect(await isRefused(person('b', 'a'), '-M')).toBe(listed.includes('ManageDsaIT'));
      expect(await isRefused(`${person('c', 'c')}memberOf: o=x\n`)).toBe(
        listed.includes('cannot write memberOf'),
      );
      const logLevel =
        'dn: cn=Log,cn=Monitor\nchangetype: modify\nreplace: managedInfo\nmanagedInfo: stats\n';
      expect(await isRefused(logLevel)).toBe(listed.includes('monitorLogLevel'));
    } finally {
      await slapd.stop();
    }
  }));

test('a reindex is asked for just where an index of the oldest release misses entries', () =>
  withSlapdFolder(async (folder) => {
    const [oldest] = availableReleases().toSorted();
    const modules = [join(unpackedFolder(oldest), 'lib/ldap'), '/usr/lib/ldap'].find((path) =>
      existsSync(path),
    );
    const rest = `objectclass ( 1.2.3 NAME 'own' MUST cn )\ndatabase mdb\nsuffix cn=x
directory ${folder.directory('data')}\nindex objectClass,entryCSN eq\n`;
    const old = folder.write('old.conf', `moduleload ${modules}/back_mdb\n${rest}`);
    const env = { PATH: judgeEnvironment(oldest).PATH };
    await runOrThrow('slapadd', ['-f', old], { input: 'dn: cn=x\nobjectClass: own\n', env });
    folder.writeConfig(configPreamble([]) + rest);
    const slapd = await folder.start();
    const filter = '(entryCSN>=20200101000000.000000Z#000000#000#000000)';
    const { stdout } = await runOrThrow('ldapsearch', ['-xLLL', '-H', slapd.url, '-bcn=x', filter]).finally(
      slapd.stop,
    );
    expect(stdout === '').toBe(steps(rest, RELEASE, oldest).includes('slapindex'));
  }));

test.each([
  ['overlay ppolicy', '2.5', 'password administrator'],
  ['overlay ppolicy', '2.6', 'pwdUseCheckModule'],
  ['overlay dynlist', '2.5', 'finds dynamic groups'],
  ['overlay dynlist\ndynlist-attrset groupOfURLs ldap:///o=x??one memberURL', '2.5', 'may be ignored'],
  ['overlay rwm\noverlay dynlist', '2.6', 'Put dynlist first'],
  ['authid-rewriteEngine on\nauthz-regexp a cn=b', '2.5', 'discards'],
  ['limits users size.unchecked=100', '2.5', 'unindexed'],
  ['moduleload pw-argon2', '2.6', 'Argon2id'],
  ['updatedn cn=u\noverlay unique', '2.6', 'updatedn writes'],
])('%j gets a step on the way to %s, and none from there', (lines, release, words) => {
  const database = 'database mdb\nsuffix cn=x\n';
  expect(steps(database + lines, release)).toContain(words);
  expect(steps(database + lines, '2.6', release)).not.toContain(words);
  expect(steps(database, release)).toBe('');
});
