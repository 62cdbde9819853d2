import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { checkConfig } from '@/lib/check/check';
import { isPureSilencing } from '@/lib/check/silence';
import { PEOPLE, person } from '@/testing/simulator/company';
import { companySimulator } from '@/testing/simulator/simulator';
import { convertConfig } from './convert/convert';
import { loadConfigFromText } from './load';
import { findMaskedText } from './stand-ins';
import { viewerCopy } from './viewer-copy';

const mask = (text) => viewerCopy(loadConfigFromText(text, '2.6'), isPureSilencing)[0].text;
const codesOf = (text) => checkConfig(loadConfigFromText(text, '2.6')).map(({ code }) => code);

const CONF = `include /etc/ldap/schema/core.schema
attributetype ( 1.2.3 NAME 'pin' SUP userPassword )
database mdb
suffix o=x
rootdn cn=admin,o=x
`;
const LDIF = `dn: cn=config
objectClass: olcGlobal

dn: olcDatabase={1}mdb,cn=config
objectClass: olcMdbConfig
olcSuffix: o=x
olcRootDN: cn=admin,o=x
`;
const SYNCREPL = 'rid=1 provider=ldap://a searchbase=o=x';

function expectMasked(before: string, lines: string) {
  const text = `${before}${lines}\n`;
  const masked = mask(text);
  expect(masked).not.toMatch(/hunt|ter2|aHVudGVy/);
  expect(masked.startsWith(before)).toBe(true);
  expect(masked.split('\n')).toHaveLength(text.split('\n').length);
  expect(findMaskedText(masked)?.line).toBeGreaterThanOrEqual(before.split('\n').length);
}

describe('a viewer gets no secret', () => {
  test.each([
    'rootpw=hunter2',
    'hunter2',
    'rotpw hunter2',
    'rewritehunter2 a',
    'dbpasswd hunter2',
    '# old: rootpw hunter2',
    '#rootpw\n#  hunter2',
    '# the password is\n  hunter2',
    '# slapd-console ignore hunter2',
    '#cn=config olcSomething: hunter2',
    'rootpw {hunter2}x',
    'rootpw {SSHA}a hunter2',
    'maxsize 5 # hunter2',
    'maxsize 5\n  hunter2',
    'loglevel stats hunter2',
    'directory "/a\n  hunter2',
    'limits users size=5 hunter2',
    'moduleload pw-radius key=hunter2',
    `syncrepl ${SYNCREPL} cre"d"entials=hunter2`,
    `syncrepl ${SYNCREPL} bindmethod=simple binddn=cn=x,o=x,credentials=hunter2`,
    `syncrepl ${SYNCREPL} bindmethod=simple binddn=cn=x,kennwort=hunter2`,
    `syncrepl ${SYNCREPL} credentials=a hunter2`,
    `syncrepl ${SYNCREPL} secret=hunter2`,
    `syncrepl ${SYNCREPL} filter=(pin=hunter2)`,
    'updateref ldap://admin:hunter2@a/',
    'access to attrs=userPassword val=hunter2 by * none',
    'access to attrs=2.5.4.35 val.regex="^hun\\\nter2" by * none',
    'access to attrs=pin\n  val/octetStringMatch.exact=hunter2 by * none',
    'access to attrs=unheardOf val=hunter2 by * none',
    'access to filter=(userPassword=hunter2) by * none',
    'access to filter=userPassword=hunter2 by * none',
    'access to filter="(&(cn=a)(!(user\\Password;x-a=*hunter2*)))" by * none',
    'access to filter=(:octetStringMatch:=hunter2) by * none',
    'access to * by set="user/pin & [hunter2]" read',
    'authz-regexp uid=a ldap:///o=x??sub?(pin=hunter2)',
    'authz-regexp uid=a ldap:///o=x??sub?%28pin%3Dhunter2%29',
    'database sql\ndbname DSN=a;PWD=hunter2',
    'database perl\nanything hunter2',
  ])('from %j in a slapd.conf', (lines) => expectMasked(CONF, lines));

  test.each([
    '1.3.6.1.4.1.4203.1.12.2.3.2.0.9: hunter2',
    'olcRootPW;x-old: hunter2',
    'olcModuleKey: hunter2',
    `olcModuleKey:: ${btoa('hunter2')}`,
    'olcRootPW: hun\nter2',
    'olcRootPW: hun\nter2: x',
    'olcRootPW=hunter2',
    'olcDbDirectory: /a\n olcRootPW: hunter2',
    `#olcSyncrepl: ${SYNCREPL} creden\n# tials=hun\n# ter2`,
    `olcSyncrepl: {0}${SYNCREPL} creden\n tials=hun\n ter2`,
    'olcAccess: {0}to attrs=userPassword val=hun\n ter2 by * none',
    `olcAccess:: ${btoa('{0}to filter=(userPassword=hunter2) by * none')}`,
  ])('from %j in cn=config', (lines) => expectMasked(LDIF, lines));

  test('from entries that the loader skips', () => {
    const skipped = '\ndn: cn=a,o=x\npin: hunter2\n\nolcRootPW: hunter2\n\ndn: cn=b,cn=config\nkey: hunter2';
    expect(mask(LDIF + skipped)).not.toContain('hunter2');
  });
});

test('what is harmless stays, with the comments that silence a warning', () => {
  const text = `${CONF}#
# slapd-console ignore unreachable-rule
access to filter=(|(userPassword={SASL}*)(pin=*)(cn=Ann)) attrs=cn val=Ann
  by set="user/cn & [Ann]" read
`;
  expect(mask(text)).toBe(text);
  expect(mask('sizelimt 5\n')).toBe('sizelimt ********\n');
  expect(mask(`${CONF}rootpw "{SSHA}abc"\r\n# a\r\n# b\r\n`)).toBe(
    `${CONF}rootpw "{SSHA}********"\r\n# (hidden from viewers)\r\n#\r\n`,
  );
});

test.each(['provider', 'replica', 'proxy', 'overlays'])(
  '%s.conf loses only its secrets, in both formats',
  (name) => {
    const includes = ['core', 'cosine', 'inetorgperson', 'nis', 'dyngroup'].map(
      (each) => `include ${each}.schema\n`,
    );
    const conf = includes.join('') + readFileSync(`testing/configs/${name}.conf`, 'utf8');
    for (const text of [conf, convertConfig(loadConfigFromText(conf, '2.6'), 'cn-config').text]) {
      const masked = mask(text);
      const lines = text.split('\n');
      const changed = masked.split('\n').filter((line, at) => line !== lines[at] && !line.startsWith('#'));
      expect(
        changed.filter((line) => !/(pw|pass(wd)?|dbname|cond):? \S*\*{8}|credentials="?\*{8}/i.test(line)),
      ).toEqual([]);
      expect(codesOf(masked)).toEqual(codesOf(text));
    }
  },
);

test('a rule whose value is hidden gives a viewer no verdict', () => {
  const ask = (rule, question) =>
    companySimulator(mask(`${CONF}${rule}\n`).slice(CONF.length)).answer({
      ...{ kind: 'access', as: person('bob'), entry: person('ann'), level: 'read' },
      ...question,
    });
  const undetermined = { undetermined: expect.stringContaining('viewers do not get') };
  const byFilter = `access to dn.one="${PEOPLE}" filter=(userPassword=a) by * none\naccess to * by * read`;
  expect(ask(byFilter, {})).toMatchObject(undetermined);
  expect(ask(byFilter, { entry: PEOPLE })).toMatchObject({ allowed: true });
  const byValue = 'access to attrs=userPassword val=a by * none\naccess to * by * read';
  expect(ask(byValue, { attribute: 'userPassword', value: 'a' })).toMatchObject(undetermined);
});
