import { expect, test } from 'vitest';
import { parseDefinition } from '@/lib/ldap/schema/definition';
import { factsOf, namesOfGroup } from '@/lib/ldap/schema/facts';
import { installedModules } from '@/testing/installed-schema';
import { RELEASE } from '@/testing/release';
import { attributeNames, catalogOf } from './catalog';
import {
  BACKENDS,
  KNOWN_MODULES,
  OVERLAYS,
  bareModuleName,
  classInRelease,
  isBuiltIntoSlapd,
  lacksModule,
  moduleInfo,
} from './modules';

const modules = installedModules();
const isInstalled = (info) => !info?.module || modules.includes(info.module);
const entries = catalogOf(RELEASE).filter(
  ({ attribute, owner }) => attribute && isInstalled(moduleInfo(owner)),
);

/** By the name that slapd shows. */
const types = new Map();
const classes = new Set();

// lib/ldap/schema/facts.slapd.test.ts holds these facts against cn=schema,cn=config of this slapd.
for (const facts of [...factsOf('system', RELEASE).values(), ...factsOf('modules', RELEASE).values()]) {
  const namesIn = (text, kind) =>
    parseDefinition(text, kind)
      .fields.get('NAME')
      .values.map((token) => token.text);
  for (const text of facts.attributetype) {
    const names = namesIn(text, 'attributetype');
    types.set(names[0], { names, text });
  }
  for (const text of facts.objectclass) classes.add(namesIn(text, 'objectclass')[0]);
}

test('the catalog knows each module of the release, and gives it no other of those that Debian builds', () => {
  const shipped = modules.map(bareModuleName);
  expect(shipped.filter((name) => !KNOWN_MODULES.has(name) || lacksModule(name, RELEASE))).toEqual([]);
  const others = namesOfGroup('modules').filter((name) => !shipped.includes(bareModuleName(name)));
  expect(others.filter((name) => !lacksModule(name, RELEASE) && !isBuiltIntoSlapd(name, RELEASE))).toEqual(
    [],
  );
  expect(shipped.filter((name) => isBuiltIntoSlapd(name, RELEASE))).toEqual([]);
});

test('each directive has the names of its attribute, first the one that slapd shows', () => {
  expect(entries.map(attributeNames)).toEqual(entries.map(({ attribute }) => types.get(attribute)?.names));
});

test('each attribute of cn=config has a directive, but for those that name an entry or a file', () => {
  const known = new Set(entries.map(({ attribute }) => attribute));
  const others = [...types.keys()].filter((name) => name.startsWith('olc') && !known.has(name));
  expect(others.filter((name) => !/^olc(ConfigFile|ConfigDir|Include|(Async)?MetaSub)$/.test(name))).toEqual(
    [],
  );
});

test("attributes are ordered and single-valued as in slapd's schema", () => {
  const differing = entries.filter(({ attribute, repeats, name, opensTarget }) => {
    if (opensTarget || /^(database|overlay|backend|modulepath|referral)$/.test(name)) return false;
    const { text } = types.get(attribute);
    return (
      text.includes("X-ORDERED 'VALUES'") !== (repeats === 'ordered') ||
      (text.includes('SINGLE-VALUE') && repeats === 'yes')
    );
  });
  expect(differing.map(({ name }) => name)).toEqual([]);
});

test('each backend and overlay has the class that slapd shows', () => {
  const named = [...BACKENDS.values(), ...OVERLAYS.values()]
    .filter((info) => info.objectClass && info.releases.includes(RELEASE) && isInstalled(info))
    .map((info) => classInRelease(info, RELEASE));
  expect(named).toContain(RELEASE === '2.4' ? 'olcMemberOf' : 'olcMemberOfConfig');
  expect(named.filter((name) => !classes.has(name))).toEqual([]);
});
