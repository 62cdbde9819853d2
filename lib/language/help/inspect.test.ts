import { expect, test } from 'vitest';
import { IN_DATABASE, openAtCursor } from '@/testing/cursor';

function inspect(text) {
  const { service, at } = openAtCursor(IN_DATABASE + text);
  return service.inspect(...at);
}

const sentences = (text) => inspect(text).sentences.map((sentence) => sentence.text);

test('a rule is read clause by clause, with the one at the cursor marked and the unwritten last one added', () => {
  const { sentences, place } = inspect('access to attrs=mail\n  by self write\n  by us‸ers read\n');
  expect(sentences).toEqual([
    { text: 'Covers mail of any entry.', isCurrent: false },
    { text: expect.stringMatching(/write\.$/), isCurrent: false },
    { text: expect.stringMatching(/read\.$/), isCurrent: true },
    { text: 'Everyone else gets no access, and later rules are not tried.', isCurrent: false },
  ]);
  expect(place).toEqual({ file: 'slapd.conf', line: 7 });
  expect(inspect('access to *‸ by * break').sentences).toHaveLength(2);
});

test('limits, indexes and replication are put in words, without the password', () => {
  expect(sentences('limits ‸users size.soft=1000 time=unlimited')).toEqual([
    'Applies if the requester is signed in.',
    'Entries from a search: 1,000.',
    'Seconds for a search: unlimited.',
  ]);
  expect(sentences('index ‸cn,sn eq')).toEqual(['Speeds up searches of cn, sn by equality, as in (a=x).']);
  expect(
    sentences(
      'rootdn dc=example,dc=com\nsyncrepl ‸rid=1 provider=ldap://a searchbase=dc=example,dc=com type=refreshAndPersist bindmethod=simple binddn=cn=r credentials=x',
    ),
  ).toEqual([
    'Copies dc=example,dc=com from ldap://a.',
    'It stays connected, and gets each change as it happens.',
    'It logs in there with cn=r.',
  ]);
});

test('a line that cannot be read gets its help, and no guess at its meaning', () => {
  expect(inspect('access to ‸attrs=mail by')).toMatchObject({ title: 'access', sentences: [] });
});

test('between directives it sums up the configuration', () => {
  expect(inspect('access to * by * read\n\n‸').facts).toContainEqual({
    label: 'mdb dc=example,dc=com',
    value: '1 access rule',
  });
});
