// Writes lib/amavis/lookup/idn-facts.json from the installed libidn: `npx tsx scripts/idn-facts.ts`, then Prettier.
// It tries each character alone and beside letters of both directions, and keeps what JavaScript cannot tell.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { usualFolding } from '@/lib/amavis/fold';

const LAST_ASSIGNED = 0x2ffff;
const PROBE = String.raw`
  for my $code (0x21 .. ${LAST_ASSIGNED}) {
    my @results = map {
      utf8::encode(my $text = $_);
      my $prepared = Net::LibIDN::idn_to_ascii($text, 'UTF-8') && Net::LibIDN::idn_prep_name($text, 'UTF-8');
      unpack('H*', $prepared // '')
    } '0' . chr($code) . '|', "\x{5d0}" . chr($code) . "\x{5d0}", chr($code);
    print join(' ', $code, @results), "\n";
  }`;

const sets = { refused: [], dropped: [], kept: [], rightToLeft: [], leftToRight: [] } as Record<
  'refused' | 'dropped' | 'kept' | 'rightToLeft' | 'leftToRight',
  number[]
>;
const mapped: Record<string, string> = {};
const output = execFileSync('perl', ['-MNet::LibIDN', '-e', PROBE], { encoding: 'utf8', maxBuffer: 2 ** 28 });
for (const line of output.trimEnd().split('\n')) {
  const [number, ...results] = line.split(' ');
  const [neutral, hebrew, alone] = results.map((hex) => Buffer.from(hex, 'hex').toString());
  const code = Number(number);
  const character = String.fromCodePoint(code);
  if (!neutral && !hebrew && !alone) {
    if (code > 0x7f) sets.refused.push(code);
    continue;
  }
  const folded = neutral ? neutral.slice(1, -1) : alone || (hebrew ?? '').slice(1, -1);
  if (folded === '') sets.dropped.push(code);
  else if (folded !== usualFolding(character) && folded === character) sets.kept.push(code);
  else if (folded !== usualFolding(character)) mapped[character] = folded;
  if (character === '.') continue;
  if (!neutral) sets.rightToLeft.push(code);
  else if (!hebrew) sets.leftToRight.push(code);
}

function ranges(codes: readonly number[]): string {
  const runs: [number, number][] = [];
  for (const code of codes) {
    const last = runs.at(-1);
    if (last?.[1] === code - 1) last[1] = code;
    else runs.push([code, code]);
  }
  return runs
    .map(([first, last]) => [...new Set([first, last === LAST_ASSIGNED ? 0x10ffff : last])])
    .map((run) => run.map((code) => code.toString(16)).join('-'))
    .join(' ');
}

const table = Object.fromEntries(Object.entries(sets).map(([name, codes]) => [name, ranges(codes)]));
writeFileSync(
  new URL('../lib/amavis/lookup/idn-facts.json', import.meta.url),
  JSON.stringify({ ...table, mapped }),
);
