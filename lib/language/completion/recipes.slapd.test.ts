import { expect, test } from 'vitest';
import { openAtCursor } from '@/testing/cursor';
import { configPreamble, RELEASE, withSlapdFolder } from '@/testing/slapd';

const PREAMBLE = configPreamble(
  ['core', 'cosine', 'inetorgperson', 'nis', ...(RELEASE === '2.4' ? ['ppolicy'] : [])],
  ['back_mdb', 'back_monitor', 'syncprov', 'memberof', 'ppolicy', 'unique'],
);
const DATABASE = 'database mdb\nsuffix "o=Doe\\\\, Sons"\nrootdn "o=Doe\\\\, Sons"\ndirectory /tmp\n';

/** What the editor inserts if every placeholder keeps its default. */
function withDefaults(snippet) {
  const defaults = {};
  return snippet.replace(
    /\\(.)|\$\{(\d)(?::([^}]*))?\}/g,
    (_all, escaped, index, text) => escaped ?? (defaults[index] ??= text),
  );
}

const cases = [`${PREAMBLE}‸${DATABASE}`, `${PREAMBLE}${DATABASE}‸`].flatMap((text) => {
  const { service, at } = openAtCursor(text, {}, RELEASE);
  return service.recipes(...at).recipes.map(({ title, snippet }) => [title, text, snippet]);
});

test.each(cases)('slaptest and our checks accept the recipe: %s', (_title, text, snippet) =>
  withSlapdFolder(async (folder) => {
    const filled = text.replace('‸', () => withDefaults(snippet)).replace('/var/lib/ldap', folder.path);
    folder.writeConfig(filled);
    expect(await folder.tool('slaptest', ['-u'])).toMatchObject({ status: 0 });
    expect(openAtCursor(filled, {}, RELEASE).service.problems().errors).toBe(0);
  }),
);

test('from inside a directive, a recipe goes after it', () => {
  const { service, at } = openAtCursor('access to ‸*\n  by * read\nsizelimit 5\n');
  expect(service.recipes(...at).line).toBe(2);
});
