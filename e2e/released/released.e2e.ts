// Each numbered folder here is what one release showed to scripts. Later ones may add to it, but not change it.
import { readFileSync, readdirSync } from 'node:fs';
import { CLI_PATH } from '../../testing/cli';
import { createWorkspace, json, setUpAccounts } from '../support/api';
import { EXAMPLE } from '../support/example';
import { expect, test } from '../support/live';
import { SITE, listAnswerFields } from './answers';
import { listFlags, readOutputs } from './command-line';

const missingFrom = (current: string[], released: string[]) =>
  released.filter((line) => !current.includes(line));

/** Where a JSON Schema of an input refuses something that the released one took. */
function narrowings(released, current, path: string): string[] {
  if (current === undefined) return [`${path} is gone`];
  if (typeof released !== 'object' || released === null)
    return released === current ? [] : [`${path} changed`];
  if (Array.isArray(released)) {
    // Choices, alternatives and parameters may come in any order, and there may be more of them.
    return released
      .filter((item) => !current.some((other) => narrowings(item, other, path).length === 0))
      .map((item) => `${path} lacks ${JSON.stringify(item)}`);
  }
  const newlyRequired = Array.isArray(current.required)
    ? missingFrom(released.required ?? [], current.required)
    : [];
  const newBounds = Object.keys(current).filter((key) => /^(m(in|ax)|pattern$|enum$)/.test(key));
  return [
    ...newlyRequired.map((name) => `${path}.${name} is required`),
    ...('type' in released ? missingFrom(Object.keys(released), newBounds) : []).map(
      (key) => `${path} has a ${key}`,
    ),
    ...Object.keys(released)
      // The words that describe a parameter may improve.
      .filter((key) => key !== 'description' || !('in' in released || 'type' in released))
      .filter((key) => key !== 'required' || released.required === false)
      .flatMap((key) => narrowings(released[key], current[key], `${path}.${key}`)),
  ];
}

/** An error that lists the choices may list more of them. */
function withMoreChoices(key: string, value) {
  const [, lead, choices] = (key === 'error' && /^(\w+: Expected one of) ([\w, ]+)\.$/.exec(value)) || [];
  return lead ? expect.stringMatching(`^${lead} .*${choices.split(', ').join('\\b.*\\b')}\\b`) : value;
}

const requiredParameters = ({ parameters }) =>
  parameters.filter((each) => each.required).map(({ name }) => name);

for (const release of readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name))) {
  const read = (name: string) => readFileSync(new URL(`${release}/${name}`, import.meta.url), 'utf8');
  const readLines = (name: string) => read(name).trimEnd().split('\n');

  test.describe(`as in ${release}`, () => {
    test('each command has its flags, choices and defaults', async () => {
      expect(missingFrom(await listFlags(CLI_PATH), readLines('flags.txt'))).toEqual([]);
    });

    test('each command prints the same for programs, with the same exit status', async () => {
      expect(await readOutputs(CLI_PATH)).toMatchObject(JSON.parse(read('outputs.json'), withMoreChoices));
    });

    test('each route takes the same input from the same roles', async ({ api }) => {
      const { paths } = await json(api.viewer.get('/api/v1/openapi.json'));
      const problems = Object.entries(JSON.parse(read('openapi.json')).paths).flatMap(([path, operations]) =>
        Object.entries(operations).flatMap(([method, released]) => {
          const [route, current] = [`${method} ${path}`, paths[path]?.[method]];
          if (!current) return `${route} is gone`;
          const { operationId, description, security, parameters, requestBody } = released;
          const promised = JSON.stringify({ operationId, description, security, parameters, requestBody });
          const newlyRequired = missingFrom(requiredParameters(released), requiredParameters(current));
          return [
            ...narrowings(JSON.parse(promised), current, route),
            ...newlyRequired.map((name) => `${route} requires ${name}`),
          ];
        }),
      );
      expect(problems).toEqual([]);
    });

    test('each answer has the same status and fields', async ({ ownServer, liveServer }) => {
      const { admin } = await setUpAccounts(await ownServer.start());
      const { ldapiUrl } = (await liveServer(SITE)).server.slapd;
      const fields = await listAnswerFields(admin, CLI_PATH, ldapiUrl);
      expect(missingFrom(fields, readLines('answers.txt'))).toEqual([]);
    });

    test('each page opens at its URL', async ({ api, liveServer }) => {
      const ids = {
        workspaceId: await createWorkspace(api.admin, EXAMPLE),
        serverId: (await liveServer(SITE)).id,
      };
      for (const page of readLines('pages.txt')) {
        const response = await api.admin.get(page.replace(/\[(\w+)\]/g, (_all, name) => ids[name]));
        expect.soft(response.status(), page).toBe(200);
      }
      expect((await api.admin.get(`/w/${ids.workspaceId}/no-such-page`)).status()).toBe(404);
    });
  });
}
