import { expect, test } from 'vitest';
import { CATALOG, catalogOrder, coreTable, entriesInScope, keywordTable } from './catalog';

const names = (place) => entriesInScope({ release: '2.6', ...place }).map(({ name }) => name);

test('no owner has a keyword twice, and each entry has a release and a help text', () => {
  const keys = CATALOG.flatMap(({ owner, name, aliases }) =>
    [name, ...aliases].map((each) => `${owner.kind} ${owner.name} ${each.toLowerCase()}`),
  );
  expect(keys.filter((key, index) => keys.indexOf(key) !== index)).toEqual([]);
  expect(
    CATALOG.filter(({ help, releases }) => !help.endsWith('.') || releases.length === 0).map(
      ({ name }) => name,
    ),
  ).toEqual([]);
});

test('a directive has the attribute that its release shows, and is found by the names that it takes', () => {
  const shown = (release) => coreTable(release).keyword('mirrormode').attribute;
  expect(['2.4', '2.5', '2.6'].map(shown)).toEqual(['olcMirrorMode', 'olcMultiProvider', 'olcMultiProvider']);
  expect(coreTable('2.5').attribute('olcMirrorMode').name).toBe('multiprovider');
  expect(coreTable('2.4').attribute('olcMultiProvider')).toBeUndefined();
  const attrSet = (release) => keywordTable('overlay', 'dynlist', release).attribute('olcDlAttrSet');
  expect(attrSet('2.4').attribute).toBe('olcDlAttrSet');
  expect(attrSet('2.6').attribute).toBe('olcDynListAttrSet');
  expect(catalogOrder(attrSet('2.4'))).toBe(catalogOrder(attrSet('2.6')));
});

test('keywords ignore case, and some match by their beginning', () => {
  expect(
    ['RootDN', 'attributetypes', 'attributeoptions', 'requires'].map(
      (keyword) => coreTable('2.6').keyword(keyword).name,
    ),
  ).toEqual(['rootdn', 'attributetype', 'attributeoptions', 'require']);
});

test('a place offers only what fits there', () => {
  expect(names({})).toContain('allow');
  expect(names({})).not.toContain('suffix');
  expect(names({ database: 'mdb', overlays: ['syncprov'] })).toEqual(
    expect.arrayContaining(['suffix', 'maxsize', 'syncprov-checkpoint', 'multiprovider']),
  );
  expect(
    names({ database: 'mdb' }).filter((name) => /^(allow|uri|mirrormode|replogfile|logdb)$/.test(name)),
  ).toEqual([]);
  expect(names({ database: 'mdb', release: '2.4' })).toContain('mirrormode');
});

test('grammars say what fits at the cursor', () => {
  const syncrepl = coreTable('2.6').keyword('syncrepl').grammar;
  const index = keywordTable('backend', 'mdb', '2.6').keyword('index').grammar;
  expect(syncrepl.expects([], 'pro').words).toContain('provider=');
  expect(syncrepl.expects([], 'type=ref')).toMatchObject({
    offset: 5,
    words: expect.arrayContaining(['refreshOnly']),
  });
  expect(syncrepl.expects([], 'binddn=')).toEqual({ offset: 7, names: ['dn'] });
  expect(index.expects([], 'cn,s')).toMatchObject({ offset: 3, names: ['attribute'] });
  expect(index.expects(['cn'], 'eq,').words).toContain('sub');
});
