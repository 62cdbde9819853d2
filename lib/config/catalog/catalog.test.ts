import { expect, test } from 'vitest';
import { MODULE_SCHEMA_NAMES, addModuleSchema, createSchema } from '@/lib/ldap/schema/builtin';
import { CATALOG, coreTable, entriesInScope, keywordTable } from './catalog';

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

test("cn=config attributes are ordered and single-valued as in slapd's schema", () => {
  const schema = createSchema();
  for (const module of MODULE_SCHEMA_NAMES) addModuleSchema(schema, module);
  const differing = CATALOG.filter(({ attribute, repeats, name, opensTarget, releases }) => {
    const type = schema.attributeType(attribute ?? '');
    if (
      !type ||
      !releases.includes('2.5') ||
      opensTarget ||
      /^(database|overlay|backend|modulepath|referral)$/.test(name)
    )
      return false;
    return type.ordered !== (repeats === 'ordered') || (type.singleValue && repeats === 'yes');
  });
  expect(differing.map(({ name }) => name)).toEqual([]);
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
