import { expect, test } from 'vitest';
import {
  MAIN_DN,
  planBetween,
  serverWith,
  stepLines,
  textWith,
  withAttributes,
} from '@/testing/deploy/model';
import { pull } from './pull';

const EARLIER = `# Tuning
threads   4

database config

# The main database
database mdb
suffix    CN=Main
directory /data/main
rootdn    cn=main
index     cn,uid eq
# Readers
access to attrs=cn
  by * read
access to * by * none

# Keeps references
overlay refint
refint_attributes seeAlso
# The end
`;

test('a fresh text leaves out what slapd adds by itself', () => {
  const server = withAttributes(serverWith({ global: 'threads 16\nloglevel stats' }), MAIN_DN, {
    olcLastMod: ['TRUE'],
    olcSyncrepl: ['{0}rid=001 provider=ldap://a searchbase="cn=main" timeout=0 starttls=no scope=sub'],
  });
  const text = pull(server);
  expect(text).toContain('loglevel stats\n');
  expect(text).toContain('syncrepl rid=001\n  provider=ldap://a\n  searchbase="cn=main"\n');
  expect(text).not.toMatch(/threads|lastmod|timeout|frontend/);
  expect(stepLines(planBetween(server, text))).toEqual([]);
});

test('an earlier text that still matches is returned as it is', () => {
  expect(pull(serverWith(EARLIER), EARLIER)).toBe(EARLIER);
});

test.each([
  ['a changed value', 'threads   4', 'threads 8'],
  ['a new setting', 'threads   4\n', 'threads   4\nidletimeout 9\n'],
  ['a new first rule', '# Readers\n', 'access to attrs=uid\n  by * none\n# Readers\n'],
  ['a removed rule', 'access to * by * none\n', ''],
  ['a new index', 'cn,uid eq\n', 'cn,uid eq\nindex seeAlso eq\n'],
  ['a changed overlay', 'refint_attributes seeAlso', 'refint_attributes cn'],
  ['a new overlay', '# The end', '\noverlay deref\n# The end'],
  ['a new database', '# The end', '\ndatabase null\nsuffix "cn=null"\n# The end'],
])('%s is the only change to an earlier text', (_what, from, to) => {
  const changed = EARLIER.replace(from, to);
  expect(pull(serverWith(changed), EARLIER)).toBe(changed);
});

test('an earlier text keeps its line breaks, modules and definitions', () => {
  const earlier = textWith({
    global: "moduleload refint.la\n# Ours\nattributetype  ( 1.2.3.1  NAME 'badge' SUP name )\nthreads 4",
  }).replaceAll('\n', '\r\n');
  const changed = earlier
    .replace('threads 4', 'threads 8')
    .replace('refint.la', 'refint.la\r\nmoduleload deref');
  expect(pull(serverWith(changed), earlier)).toBe(changed);
});

test('an earlier text in the other format is replaced', () => {
  const server = serverWith();
  expect(pull(server, 'dn: cn=config\nobjectClass: olcGlobal\n')).toBe(pull(server));
});
