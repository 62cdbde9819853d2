import { afterAll, expect, test } from 'vitest';
import { Random, caseCount } from '@/testing/random';
import { SlapdFolder } from '@/testing/slapd';
import {
  REALISTIC_CONFIGS,
  compareWithSlaptest,
  forEachInParallel,
  realisticConfig,
} from '@/testing/slaptest';

const DEPENDS_ON_THE_MACHINE = /^(include|modulepath|moduleload|directory)\b/;

/** Where we knowingly differ from slaptest, by what slaptest says. docs/reference/diagnostics.md lists them too. */
const KNOWN_DIFFERENCES = {
  'suffixmassage with an escape in searchbase': /Error configuring rewrite engine/,
};

const folder = new SlapdFolder();
afterAll(() => folder.remove());

function mutateLine(line, random) {
  const places = (pattern) => [...line.matchAll(pattern)];
  const kinds = [/[a-z\d]/gi, /[a-z\d]/gi, /\S+/g, /"/g, /[^\w\s"]/g, /\s+/g]
    .map(places)
    .filter((found) => found.length > 0);
  if (kinds.length === 0 || random.chance(0.15)) return random.chance(0.5) ? [] : [line, line];
  const { 0: part, index } = random.pick(random.pick(kinds));
  const doubled = part.length > 1 ? `${part} ${part}` : part + part;
  return [line.slice(0, index) + (random.chance(0.5) ? '' : doubled) + line.slice(index + part.length)];
}

function mutate(text, random) {
  const lines = text.split('\n');
  const index = random.pick([...lines.keys()].filter((at) => !DEPENDS_ON_THE_MACHINE.test(lines[at])));
  const mutated = mutateLine(lines[index], random);
  return {
    text: lines.toSpliced(index, 1, ...mutated).join('\n'),
    change: `${index + 1}: ${lines[index]} => ${mutated.join(' | ')}`,
  };
}

test.each(REALISTIC_CONFIGS)('slaptest accepts %s.conf, and so do we', async (name) => {
  folder.writeConfig(realisticConfig(name, folder));
  expect((await folder.tool('slaptest', ['-u'])).stderr).toContain('succeeded');
  expect(await compareWithSlaptest(realisticConfig(name, folder), folder)).toBeUndefined();
});

test('damaged files get the verdict of slaptest, at the same directive', async () => {
  const random = new Random(3);
  const bases = REALISTIC_CONFIGS.map((name) => realisticConfig(name, folder));
  const cases = Array.from({ length: caseCount(250, 5000) }, () => mutate(random.pick(bases), random));
  const differences = [];
  await forEachInParallel(cases, async ({ text, change }) => {
    const disagreement = await compareWithSlaptest(text, folder);
    if (disagreement) differences.push({ change, ...disagreement });
  });
  if (process.env.CONFORMANCE) console.log(`${differences.length} of ${cases.length} damaged files differ`);
  const isKnown = ({ slapd }) => Object.values(KNOWN_DIFFERENCES).some((pattern) => pattern.test(slapd));
  expect(differences.filter((difference) => !isKnown(difference))).toEqual([]);
  expect(differences.length / cases.length).toBeLessThanOrEqual(0.002);
});
