import { expect, test } from 'vitest';
import {
  databaseFacts,
  fileFacts,
  installedBackends,
  installedModules,
  installedSchemas,
  moduleFacts,
  systemFacts,
} from '@/testing/installed-schema';
import { RELEASE } from '@/testing/release';
import { factsOf } from './facts';

test('what slapd has built in is what the facts of its release say', async () => {
  const { ldapsyntax, ...installed } = await systemFacts();
  const oids = ldapsyntax.map((text) => text.split(' ')[1]);
  expect(factsOf('system', RELEASE).get('slapd')).toEqual({ ...installed, ldapsyntax: oids });
});

test('so are its schema files', async () => {
  const files = factsOf('files', RELEASE);
  expect([...files.keys()]).toEqual(['amavis', ...installedSchemas()]);
  for (const name of installedSchemas()) expect(files.get(name), name).toEqual(await fileFacts(name));
});

test('so are its modules', async () => {
  const [modules, system] = [factsOf('modules', RELEASE), await systemFacts()];
  expect([...modules.keys()]).toEqual(installedModules());
  for (const [name, facts] of modules) expect(facts, name).toEqual(await moduleFacts(name, system));
});

test('so are the counters that its databases register', async () => {
  for (const type of installedBackends()) {
    const installed = await databaseFacts(type);
    expect(factsOf('databases', RELEASE).get(type), type).toEqual(
      installed.attributetype.length > 0 ? installed : undefined,
    );
  }
});
