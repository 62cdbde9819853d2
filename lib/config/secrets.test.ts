import { expect, test } from 'vitest';
import { checkConfig } from '@/lib/check/check';
import { loadConfigFromText } from './load';
import { maskSecrets } from './secrets';
import { sourceFromText } from './source';

const mask = (text) => maskSecrets(sourceFromText('f', text)).text;

test.each([
  ['rootpw hunter2', 'rootpw ********'],
  ['RootPW "{SSHA}hunter2hunter2"', 'RootPW "{SSHA}********"'],
  ['"root\\pw"\n  hunter2\nthreads 4', '"root\\pw"\n  ********\nthreads 4'],
  ['rootpw hun\\\nter2', 'rootpw ********\\\n'],
  ['#rootpw hunter2', '#rootpw ********'],
  ['rotpw hunter2', 'rotpw ********'],
  ['rootdn o=x\n rootpw hunter2', 'rootdn o=x\n rootpw ********'],
  ['syncrepl credentials="hunter 2" rid=1', 'syncrepl credentials=******** rid=1'],
  ['syncrepl "credentials=hunter 2" rid=1', 'syncrepl "credentials=********" rid=1'],
  ['syncrepl credentials=hunter 2 rid=1', 'syncrepl credentials=******** rid=1'],
  ['rootpw {hunter2}a', 'rootpw ********'],
  ['uri ldap://admin:hunter2@a/ ldap://b:389', 'uri ldap://admin:********@a/ ldap://b:389'],
  [
    'access to attrs=userPassword val=hunter2 by * none',
    'access to attrs=userPassword val=******** by * none',
  ],
  ['access to filter=(userPassword=hunter2) by * none', 'access to filter=(userPassword=********) by * none'],
  ['#  credentails=hunter2', '#  credentails=********'],
  [
    'chain-idassert-bind binddn="cn=a credentials=hunter2',
    'chain-idassert-bind binddn="cn=a credentials=********',
  ],
  ['dn: cn=config\nolcRootPW: hun\n ter2\n', 'dn: cn=config\nolcRootPW: ********\n \n'],
  [`dn: cn=config\nolcRootPW:: ${btoa('{SSHA}hunter2')}`, 'dn: cn=config\nolcRootPW: {SSHA}********'],
  [
    'dn: cn=config\nolcSyncrepl: creden\n tials=hunter2 rid=1',
    'dn: cn=config\nolcSyncrepl: creden\n tials=******** rid=1',
  ],
  [
    `dn: cn=config\nolcSyncrepl:: ${btoa('credentials=hunter2 rid=1')}`,
    'dn: cn=config\nolcSyncrepl: credentials=******** rid=1',
  ],
  [`#cn=config olcTLSCertificateKey:: ${btoa('hunter2')}`, '#cn=config olcTLSCertificateKey:: ********'],
])('masks %j', (text, expected) => expect(mask(text)).toBe(expected));

test('leaves all else alone', () => {
  const text =
    '# The rootpw is a hash.\nrootdn o=x\npassword-hash {SSHA}\naccess to attrs=userPassword by * auth\n';
  expect(mask(text)).toBe(text);
});

test('messages do not repeat a secret', () => {
  const text =
    'database null\nrootpw a hunter2\nhunter2\nsyncrepl scope="sub credentials=hunter2"\nsyncrepl credentials=a hunter2\nrootpw hunter2\\x@A@\n';
  const messages = checkConfig(loadConfigFromText(text, '2.6')).map(({ message }) => message);
  expect(messages.length).toBeGreaterThan(5);
  expect(messages.join()).not.toContain('hunter2');
});
