// Writes lib/ldap/matching/unfolded-ranges.json from the installed slapd: `npx tsx scripts/unicode-facts.ts`.
// slapd's Unicode tables are old. This lists the characters that it leaves alone and JavaScript would change.
import { writeFileSync } from 'node:fs';
import { withSlapdFolder } from '@/testing/slapd';

const isFoldedByJavaScript = (character: string): boolean =>
  character.toLowerCase().normalize('NFKC') !== character;
const candidates = Array.from({ length: 0x30000 }, (_, code) => code).filter(
  (code) => code > 0x7f && isFoldedByJavaScript(String.fromCodePoint(code)),
);
const dns = candidates.map((code) => `cn=0${String.fromCodePoint(code)}0`);
const { stdout } = await withSlapdFolder((folder) => {
  folder.writeConfig('');
  return folder.tool('slapdn', ['-N', ...dns]);
});
const normal = stdout.split('\n');

const ranges: [number, number][] = [];
for (const code of candidates.filter((_, index) => normal[index] === dns[index])) {
  const last = ranges.at(-1);
  if (last?.[1] === code - 1) last[1] = code;
  else ranges.push([code, code]);
}
const text = ranges.map((range) => [...new Set(range)].map((code) => code.toString(16)).join('-')).join(' ');
writeFileSync(
  new URL('../lib/ldap/matching/unfolded-ranges.json', import.meta.url),
  `${JSON.stringify(text)}\n`,
);
