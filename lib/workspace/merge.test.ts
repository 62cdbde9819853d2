import { describe, expect, test } from 'vitest';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { withExpectation } from '@/lib/analysis/expectations/pin';
import { readExpectations } from '@/lib/analysis/expectations/read';
import { loadConfigFromFiles } from '@/lib/config/load';
import { sourceFromText } from '@/lib/config/source';
import { mergeFavouringTheirs, mergeSnapshots } from './merge';

const snapshot = (files, release = '2.6') => ({
  mainPath: 'main',
  release,
  files: Object.entries(files).map(([path, text]) => sourceFromText(path, text)),
});
const merge = (base, mine, theirs) => mergeSnapshots({ base, mine, theirs }, 'revision 2');

test('changes to different lines, files and settings all survive', () => {
  const { snapshot: merged, conflicts } = merge(
    snapshot({ main: 'a\nb\nc\n', gone: 'x' }),
    snapshot({ main: 'A\nb\nc\n', gone: 'x', mine: 'm' }),
    snapshot({ main: 'a\nb\nC\n', theirs: 't' }, '2.5'),
  );
  expect(merged).toEqual(snapshot({ main: 'A\nb\nC\n', mine: 'm', theirs: 't' }, '2.5'));
  expect(conflicts).toEqual([]);
});

test('changes to the same line both stand between markers, in the line ends of the file', () => {
  const { snapshot: merged, conflicts } = merge(
    snapshot({ main: 'a\r\nb' }),
    snapshot({ main: 'a\r\nmine' }),
    snapshot({ main: 'a\r\ntheirs' }),
  );
  expect(merged.files[0].text).toBe(
    'a\r\n<<<<<<< your draft\r\nmine\r\n=======\r\ntheirs\r\n>>>>>>> revision 2\r\n',
  );
  expect(conflicts).toEqual([{ path: 'main', line: 2 }]);
});

test('a file that one removed and the other changed is kept', () => {
  const { snapshot: merged } = merge(
    snapshot({ main: '', acl: 'a' }),
    snapshot({ main: '' }),
    snapshot({ main: '', acl: 'b' }),
  );
  expect(merged).toEqual(snapshot({ main: '', acl: 'b' }));
});

test.each([
  ['a 2\nb 1\n', 'a 1\nb 2\n', 'a 2\nb 2\n', false],
  ['a 2\nb 1\n', 'a 1\n', 'a 2\n', false],
  ['a 1\nb 1\nc 1\n', 'a 1\nb 1\nd 1\n', 'a 1\nb 1\nc 1\nd 1\n', false],
  ['a 1\nb 1\nc 1\n', 'a 1\nb 1\nc 2\n', 'a 1\nb 1\nc 2\n', true],
  ['a 2\nb 1\n', 'a 3\nb 1\n', 'a 3\nb 1\n', true],
])('with nobody to choose, %j and %j give %j', (mine, theirs, main, clashes) => {
  const [base, ...sides] = ['a 1\nb 1\n', mine, theirs].map((text) => snapshot({ main: text }));
  expect(mergeFavouringTheirs({ base, mine: sides[0], theirs: sides[1] })).toEqual({
    snapshot: snapshot({ main }),
    clashes,
  });
});

describe('a renamed file', () => {
  const ACL = 'access to a\n\naccess to b\n\naccess to c\n';
  const having = (path: string, text = ACL) => snapshot({ main: `include /etc/${path}\n`, [path]: text });
  const base = having('acl.conf');
  const edited = having('acl.conf', ACL.replace('to a', 'to A'));

  test('takes the edit that the other made under its old name', () => {
    const merged = { snapshot: having('rules.conf', ACL.replace('to a', 'to A')), conflicts: [] };
    expect(merge(base, edited, having('rules.conf'))).toMatchObject(merged);
    expect(merge(base, having('rules.conf'), edited)).toMatchObject(merged);
  });

  test('is recognised although it was changed too, or wholly rewritten', () => {
    expect(merge(base, edited, having('rules.conf', ACL.replace('to c', 'to C'))).snapshot).toEqual(
      having('rules.conf', 'access to A\n\naccess to b\n\naccess to C\n'),
    );
    expect(merge(base, edited, having('rules.conf', 'other\n')).conflicts).toEqual([
      { path: 'rules.conf', line: 1 },
    ]);
  });

  test('keeps the saved name where both renamed it, and says so', () => {
    expect(merge(base, having('mine.conf', 'access to A\n\naccess to b\n'), having('theirs.conf'))).toEqual({
      snapshot: having('theirs.conf', 'access to A\n\naccess to b\n'),
      conflicts: [],
      notes: [expect.stringMatching(/both renamed acl.conf.*theirs.conf.*mine.conf/)],
    });
  });

  test('may be the main file', () => {
    const named = (text: string) => ({ ...snapshot({ 'slapd.conf': text }), mainPath: 'slapd.conf' });
    expect(merge(snapshot({ main: 'a\n' }), snapshot({ main: 'b\n' }), named('a\n')).snapshot).toEqual(
      named('b\n'),
    );
  });

  test('is not confused with a removed one, whose edit is kept and pointed out', () => {
    for (const sides of [
      [edited, snapshot({ main: '' })],
      [snapshot({ main: '' }), edited],
    ])
      expect(merge(base, ...sides)).toMatchObject({
        snapshot: snapshot({ main: '', 'acl.conf': ACL.replace('to a', 'to A') }),
        notes: [expect.stringMatching(/acl.conf.*nothing includes/)],
      });
  });
});

describe('expectations', () => {
  const pinned = (names: string[], text?: string) =>
    names.reduce(
      (file, name) => withExpectation(file, { name, who: 'anonymous', can: 'read', attribute: name }),
      text,
    );
  const mergePins = (...texts) =>
    merge(...texts.map((text) => snapshot({ main: '', ...(text && { [EXPECTATIONS_FILE]: text }) })));
  const read = ({ snapshot: { files } }) =>
    readExpectations(files.find(({ path }) => path === EXPECTATIONS_FILE).text);
  const namesIn = (merged) => read(merged).expectations.map(({ expectation }) => expectation.name);

  test('that both pinned are all kept, also in a new file, and one that either removed is gone', () => {
    expect(namesIn(mergePins(undefined, pinned(['cn']), pinned(['sn'])))).toEqual(['sn', 'cn']);
    const merged = mergePins(pinned(['o', 'l']), pinned(['o', 'cn']), pinned(['l', 'sn']));
    expect([namesIn(merged), merged.conflicts]).toEqual([['sn', 'cn'], []]);
  });

  test('stay between markers if a comment would be lost, and the first marker is the one problem', () => {
    const merged = mergePins(undefined, `# Why\n${pinned(['cn'])}`, pinned(['sn']));
    expect(read(merged).problems).toMatchObject([
      { line: 1, message: expect.stringContaining('left from a merge') },
    ]);
  });
});

test('a marker in a configuration is called one', () => {
  const [base, mine, theirs] = [1, 2, 3].map((size) => snapshot({ main: `sizelimit ${size}\n` }));
  const { diagnostics } = loadConfigFromFiles(merge(base, mine, theirs).snapshot.files, 'main', '2.6');
  expect(diagnostics.filter(({ message }) => message.includes('left from a merge'))).toHaveLength(3);
});
