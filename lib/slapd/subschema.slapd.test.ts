import { expect, test } from 'vitest';
import { schemaOfRelease } from '@/lib/ldap/schema/builtin';
import { outlineSchema, searchOutline } from '@/lib/ldap/schema/outline';
import { schemaFromSubschema } from '@/lib/ldap/schema/subschema';
import { configPreamble, RELEASE, withSlapdFolder } from '@/testing/slapd';
import { Connection } from './connection/connection';
import { readSubschema } from './subschema';

test('a server’s schema is outlined whole, in any order of its values, and like the built-in one', async () => {
  const subschema = await withSlapdFolder(async (folder) => {
    folder.writeConfig(configPreamble());
    const slapd = await folder.start();
    return Connection.open({ url: slapd.url }, { kind: 'anonymous' }).then(readSubschema).finally(slapd.stop);
  });
  const { attributeTypes, objectClasses } = subschema;
  const outline = outlineSchema(
    schemaFromSubschema({
      ...subschema,
      attributeTypes: [...attributeTypes].reverse(),
      objectClasses: [...objectClasses].reverse(),
    }),
  );
  expect(outline.filter(({ kind }) => kind === 'attribute')).toHaveLength(attributeTypes.length);
  expect(outline.filter(({ kind }) => kind === 'class')).toHaveLength(objectClasses.length);

  const known = new Set(outline.map(({ kind, name }) => `${kind} ${name}`));
  const links = outline.flatMap(({ relations }) =>
    relations.flatMap(({ kind, names }) => names.map((name) => `${kind} ${name}`)),
  );
  expect(links.filter((link) => !known.has(link))).toEqual([]);

  const builtIn = outlineSchema(schemaOfRelease(RELEASE, 'core', 'cosine', 'inetorgperson', 'nis'));
  for (const name of ['inetOrgPerson', 'posixAccount', 'surname', '2.5.4.42'])
    expect(searchOutline(outline, name)[0]?.relations).toEqual(searchOutline(builtIn, name)[0]?.relations);
  expect(searchOutline(outline, 'inetorgperson')[0]?.relations).toContainEqual({
    title: 'Requires, from person',
    kind: 'attribute',
    names: ['cn', 'sn'],
  });
});
