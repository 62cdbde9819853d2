import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkConfig } from '@/lib/check/check';
import { loadConfigFromFiles } from '@/lib/config/load';
import { sourceFromText } from '@/lib/config/source';
import { levelsOf } from './access/access-label';
import { Explorer } from './explorer';

const read = (path) => readFileSync(new URL(`../../sample/${path}`, import.meta.url), 'utf8');
const CONFIG = read('slapd.conf');
const person = (uid) => `uid=${uid},ou=people,dc=example,dc=com`;
const audience = { connection: {}, everyEntry: false };

function draftOf(text) {
  const files = [
    sourceFromText('slapd.conf', text),
    sourceFromText('schema/mail.schema', read('schema/mail.schema')),
  ];
  return { files, mainPath: 'slapd.conf', release: '2.6' };
}

function open(text = CONFIG) {
  const explorer = new Explorer();
  explorer.setLdif(read('directory.ldif'));
  explorer.open(draftOf(text));
  return explorer;
}

test('the sample draws no diagnostic, and its dataset no problem', () => {
  const { files, mainPath, release } = draftOf(CONFIG);
  expect(checkConfig(loadConfigFromFiles(files, mainPath, release))).toEqual([]);
  expect(open().run('datasetProblems', null)).toEqual([]);
});

test('the dataset is read again for a new schema, and not for a new rule', () => {
  const explorer = open();
  const loaded = explorer.run('datasetProblems', null);
  explorer.open(draftOf(CONFIG.replace('by dnattr=manager read', 'by dnattr=manager write')));
  expect(explorer.run('datasetProblems', null)).toBe(loaded);
  const question = {
    kind: 'access',
    as: person('tomas'),
    entry: person('amara'),
    attribute: 'homePhone',
    level: 'write',
  };
  expect(explorer.run('ask', question).allowed).toBe(true);

  explorer.open(draftOf(CONFIG.replace('include /etc/ldap/schema/nis.schema', '')));
  expect(explorer.run('datasetProblems', null)[0].message).toContain('The schema has no');
});

test.each([person('amara'), 'cn=vpn,ou=groups,dc=example,dc=com'])(
  'each merged cell of the matrix of %s is the answer to its own question',
  (entry) => {
    const explorer = open();
    const { columns, rows } = explorer.run('matrix', { ...audience, entry });
    for (const { dns, cells } of rows) {
      for (const as of [dns[0], dns.at(-1)]) {
        const asked = columns.map(({ attributes }) => [
          ...new Set(
            attributes.map(
              (attribute) =>
                explorer.run('ask', { kind: 'access', as, entry, attribute, level: 'read' }).access,
            ),
          ),
        ]);
        // No rule is asked about writing what only slapd writes. The matrix leaves that out, as no client can use it.
        const isUsable = (_, index) => !columns[index].attributes.includes('pwdHistory');
        expect(asked.filter(isUsable)).toEqual(cells.map((cell) => [cell]).filter(isUsable));
      }
    }
  },
);

test('who can includes an identity that only a rule names, and those who can add only themselves', () => {
  const explorer = open(CONFIG.replace('  by * break', '  by dn.exact="cn=outside" manage\n$&'));
  const access = { entry: 'cn=chess,ou=groups,dc=example,dc=com', attribute: 'member', level: 'write' };
  const allowed = explorer
    .run('whoCan', { ...audience, access })
    .groups.filter(({ verdict }) => verdict === 'allowed');
  expect(allowed.flatMap(({ dns, conditions }) => (conditions ? [] : dns))).toEqual([
    'cn=admin,dc=example,dc=com',
    'cn=outside',
    ...['kim', 'yusuf', 'ravi'].map(person),
  ]);
  expect(allowed.find(({ dns }) => dns.includes(person('alex'))).conditions).toEqual(['own DN only']);
});

test('nobody logs in once anonymous loses auth, and nothing is decided with an error', () => {
  const { groups } = open(CONFIG.replace('  by anonymous auth\n', '')).run('whoCan', audience);
  expect(groups.map(({ verdict }) => verdict)).not.toContain('allowed');
  expect(() => open(`${CONFIG}acess to *\n`).run('whoCan', audience)).toThrow('has errors');
});

test.each([
  ['any', [26, 8, 1, 1, 1, 1, 1]],
  ['from', [0, 0, 0, 0, 1, 1, 1]],
  ['none', [0, 0, 0, 0, 0, 0, 1]],
])('the proxy graph counts the pairs that authz-policy %s allows', (policy, allowed) => {
  const { edges } = open(CONFIG.replace('authz-policy any', `authz-policy ${policy}`)).run('proxyGraph', {
    connection: {},
  });
  expect(edges.map((edge) => edge.allowed)).toEqual(allowed);
});

test('a directive’s reach counts its entries and identities', () => {
  const explorer = open();
  const reachOf = (words) =>
    explorer.run('directiveMatches', {
      file: 'slapd.conf',
      line: CONFIG.slice(0, CONFIG.indexOf(words)).split('\n').length,
    });
  expect(reachOf('by dnattr=manager').parts.map(({ count }) => count)).toEqual([144, 1, 6, 0, 153]);
  expect(reachOf('limits group').parts).toMatchObject([
    { count: 2, examples: [person('kim'), person('yusuf')] },
  ]);
  expect(reachOf('loglevel')).toBeNull();
});

test('suggestions find an entry by a part of its name, and an identity field offers anonymous', () => {
  const explorer = open();
  expect(explorer.run('suggestDns', { text: 'Kim Park' }).suggestions[0]).toEqual({
    value: person('kim'),
    hint: 'Kim Park',
  });
  expect(explorer.run('suggestDns', { text: 'anon', identity: true }).suggestions).toEqual([
    { value: '', label: 'anonymous' },
  ]);
  expect(
    explorer.run('suggestAttributes', { text: 'homeP', entry: person('kim') }).suggestions[0].value,
  ).toBe('homePhone');
});

test('a label names its levels', () => {
  expect(levelsOf('=wx')).toEqual(['auth', 'add', 'delete', 'write']);
  expect(levelsOf('undetermined')).toEqual([]);
});

test('the attributes related to a sensitive one are those that the dataset has', () => {
  const explorer = open();
  expect(explorer.run('kindredAttributes', 'member').toSorted()).toEqual([
    'memberOf',
    'memberURL',
    'uniqueMember',
  ]);
  expect(explorer.run('kindredAttributes', 'mail')).toEqual([]);
});
