import { expect, test } from 'vitest';
import { loadConfigFromText } from '@/lib/config/load';
import { sourceFromText } from '@/lib/config/source';
import { readAsLdapmodify } from '@/lib/ldap/ldif/ldapmodify';
import { PASSWORD, RecordGenerator } from '@/testing/data/records';
import { NOT_SENT, TOP_RECORDS, failuresOnSlapd, siteConfig, someOverlays } from '@/testing/data/site';
import { Random, caseCount } from '@/testing/random';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';
import { checkDataAlone } from './alone';
import { DataLoad } from './data-load';

const SERVERS = caseCount(2, 20);
const DAMAGED_PER_SERVER = 250;

function errorsOf(diagnostics) {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

async function compareOnOneServer(random) {
  const generator = new RecordGenerator(random);
  const pieces = [
    ...TOP_RECORDS.map((text) => ({ text })),
    ...random.times(30, 30, () => ({ text: generator.sound() })),
    ...random
      .times(DAMAGED_PER_SERVER, DAMAGED_PER_SERVER, () => [
        { text: generator.damaged(), isDamaged: true },
        ...(random.chance(0.3) ? [{ text: generator.change().join('\n') }] : []),
      ])
      .flat(),
  ];
  return withSlapdFolder(async (folder) => {
    const config = siteConfig(folder, someOverlays(random));
    folder.writeConfig(config);
    const failures = await failuresOnSlapd(
      folder,
      pieces.map(({ text }) => text),
    );
    expect(failures).toHaveLength(pieces.length);
    const load = new DataLoad(loadConfigFromText(config, RELEASE));
    return pieces.map((piece, at) => {
      const file = sourceFromText('records.ldif', `${piece.text}\n\n`);
      const found = [...readAsLdapmodify(file.text)].flatMap((sent) => {
        const diagnostics = load.send(sent, file);
        for (const { span } of diagnostics)
          expect(span.start >= sent.start && span.end <= sent.end, piece.text).toBe(true);
        return diagnostics;
      });
      return {
        ...piece,
        slapd: failures[at],
        ours: errorsOf(found).map(({ result }) => result ?? NOT_SENT),
        messages: found.map(({ message }) => message),
        alone: errorsOf(checkDataAlone(file, RELEASE)).map(({ message }) => message),
      };
    });
  });
}

test('damaged entries and changes get the verdict and the result code of ldapmodify', async () => {
  const random = new Random(16);
  const cases = [];
  for (let server = 0; server < SERVERS; server++) cases.push(...(await compareOnOneServer(random)));
  const differing = cases.filter(({ slapd, ours }) => String(slapd) !== String(ours));
  const damaged = cases.filter(({ isDamaged }) => isDamaged);
  const failing = damaged.filter(({ slapd }) => slapd.length > 0);
  const codes = new Set(cases.flatMap(({ slapd }) => slapd));
  if (process.env.CONFORMANCE)
    console.log(
      `${RELEASE}: ${differing.length} of ${cases.length} differ. Of ${damaged.length} damaged, ${failing.length} fail, with ${[...codes].sort((a, b) => a - b)}.`,
    );
  expect(differing.slice(0, 10)).toEqual([]);
  expect(codes.size).toBeGreaterThan(10);
  expect(cases.filter(({ slapd, alone }) => slapd.length === 0 && alone.length > 0).slice(0, 5)).toEqual([]);
  expect(
    cases
      .flatMap(({ messages, alone }) => [...messages, ...alone])
      .filter((message) => message.toLowerCase().includes(PASSWORD)),
  ).toEqual([]);
});
