import { expect, test } from 'vitest';
import { planBetween } from '@/testing/deploy/model';

test.each([
  ['threads many', 'Expected a whole number'],
  ['include /etc/ldap/acl.conf', 'was not found, so the text is not whole'],
])('a text with "%s" is refused at that line', (line, cause) => {
  expect(planBetween({}, { global: `# First\n${line}` })).toMatchObject({
    steps: [],
    refusals: [{ kind: 'invalid', message: expect.stringContaining(cause), file: 'slapd.conf', line: 2 }],
  });
});

test.each(['rootpw ********', 'access to attrs=userPassword val=hidden-from-viewers by * none'])(
  'the masked secret in %j is never written',
  (main) => {
    expect(planBetween({}, { main })).toMatchObject({
      steps: [],
      refusals: [{ message: expect.stringContaining('masked secret') }],
    });
  },
);

test('a schema file that is missing may be on the server', () => {
  expect(planBetween({}, { global: 'include /etc/ldap/own.schema' }).refusals).toEqual([]);
});

test('a text without any database does not remove them all', () => {
  expect(planBetween({}, 'threads 4\n')).toMatchObject({
    steps: [],
    refusals: [{ message: expect.stringContaining('The text has no database') }],
  });
});

test.each([
  'dn: olcOverlay=refint,olcDatabase={1}mdb,cn=config\nobjectClass: olcRefintConfig\nolcOverlay: refint\n',
  'dn: olcDatabase=mdb,cn=config\nchangetype: add\nobjectClass: olcMdbConfig\nolcSuffix: o=new\n',
  'dn: cn=config\nchangetype: modify\nreplace: olcThreads\nolcThreads: 8\n',
  'access to * by * read\n',
  'objectidentifier own 1.3.6.1.4.1.32473\n',
])('the piece %j is not planned as a whole', (piece) => {
  expect(planBetween({}, piece)).toMatchObject({
    steps: [],
    refusals: [{ message: expect.stringMatching(/not a whole configuration.*--changes.*Paste a change/) }],
  });
});
