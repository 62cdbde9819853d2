// The slips that people make in change files.
import type { ConfigNode } from '@/lib/plan/model/tree';
import type { Random } from '../random';
import type { Lines } from './records';

type Edit = (text: string, random: Random) => string;

function typo(word: string, random: Random): string {
  const at = random.integer(0, word.length - 1);
  return word.slice(0, at) + random.pick(['', 'x', word.charAt(at).repeat(2)]) + word.slice(at + 1);
}

function inOneWord(edit: (word: string, random: Random) => string): Edit {
  return (text, random) => {
    const words = text.split(' ');
    const at = random.integer(0, words.length - 1);
    return words.with(at, edit(words[at] ?? '', random)).join(' ');
  };
}

const OF_VALUE: readonly Edit[] = [
  inOneWord(typo),
  inOneWord(typo),
  inOneWord(() => ''),
  inOneWord((word) => `${word} ${word}`),
  (value) => value.toLowerCase(),
  (value) => `"${value}"`,
  (value) => `${value} `,
  (value) => `${value} # why`,
  () => '',
  (value, random) => `{${random.integer(0, 4)}}${value.replace(/^\{\d+\}/, '')}`,
  (value, random) => value.replace(/^\{\d+\}/, random.pick(['', '{}', '{x}', '{1', '{9}'])),
  (value) => value.replace('"', ''),
  (value, random) => value.replace(/\d+/, random.pick(['-5', '0', '1G', '007', '99999999999'])),
];

const OF_DN: readonly Edit[] = [
  (dn, random) => dn.replace(/\{\d+\}/, `{${random.integer(0, 3)}}`),
  (dn, random) => dn.replace(/\{\d+\}mdb/, random.pick(['{2}hdb', '{1}hdb', '{1}bdb', 'mdb', '{2}mdb'])),
  (dn) => dn.replace(/\{-?\d+\}/, ''),
  (dn) => dn.replace(/,[^,]*(?=,cn=config$)/, ''),
  (dn) => dn.replaceAll(',', ', '),
  (dn, random) => dn.replace(',cn=config', random.pick(['', ',cn=confg'])),
  (dn) => dn.replace(/^[^=]*/, (type) => type.toUpperCase()),
  (dn, random) => dn.replace(/^[^,]*(?=,)/, (rdn) => typo(rdn, random)),
];

const OF_TEXT: readonly Edit[] = [
  (text) => text.replace('\n-\n', '\n- \n'),
  (text) => text.replace('\n-\n', '\n'),
  (text) => text.replace('\n-\n', '\n\n'),
  (text) => text.replace('\n\n', '\n'),
  (text) => text.replace('\n\n', '\n \n'),
  (text) => text.replace(/changetype: \w+/, '$& '),
  (text) => text.replace(/\n(add|replace|delete): \w+/, '$& '),
  (text) => text.replaceAll('\n', '\r\n'),
  (text) => text.replace(/^(?=.)/gm, '  '),
  (text, random) => text.replace(/ (?=by |SYNTAX|SUP|provider)/g, random.pick(['\n ', '\n  ', '\n\t', '\n'])),
  (text) => text.replace(/\nolc/, '\n olc'),
];

/** Changes one record, or the order of the records, in place. */
function damageRecords(records: Lines[], root: ConfigNode, random: Random): void {
  const lines = random.pick(records);
  const edit = (matches: RegExp, change: (line: string) => string | string[]): void => {
    const positions = [...lines.keys()].filter((at) => matches.test(lines[at] ?? ''));
    const at = positions.length > 0 ? random.pick(positions) : -1;
    if (at >= 0) lines.splice(at, 1, ...[change(lines[at] ?? '')].flat());
  };
  const editValue = (line: string, edits: readonly Edit[]): string =>
    line.replace(/(?<=^\w+: ).*/, (value) => random.pick(edits)(value, random));
  const valueEdit = (): void => edit(/^(olc|objectClass|cn|newrdn)/, (line) => editValue(line, OF_VALUE));
  const rename = (to: (name: string) => string): void => {
    const names = lines.flatMap((line) => /^olc\w+/.exec(line) ?? []);
    const name = random.pick([...names, ...names, 'objectClass']);
    const other = to(name);
    lines.splice(
      0,
      lines.length,
      ...lines.map((line) => (line.startsWith('dn:') ? line : line.replace(name, other))),
    );
  };
  random.pick([
    ...[valueEdit, valueEdit, valueEdit, valueEdit],
    () => edit(/^dn/, (line) => editValue(line, OF_DN)),
    () => edit(/^dn/, (line) => editValue(line, OF_DN)),
    () => edit(/^dn/, () => `dn: ${random.pick(root.all()).dn}`),
    () =>
      edit(/^(add|replace|delete):/, (line) =>
        line.replace(/^\w+/, random.pick(['add', 'replace', 'delete'])),
      ),
    () => edit(/^(add|replace|delete):/, (line) => line.replace(/^\w+/, 'add')),
    () => edit(/^(?!dn)/, () => []),
    () => edit(/^(olc|objectClass)/, (line) => [line, line]),
    () => edit(/^changetype/, () => `changetype: ${random.pick(['add', 'modify', 'delete'])}`),
    () =>
      edit(/^objectClass/, (line) => [
        line,
        random.pick([
          'structuralObjectClass: olcOverlayConfig',
          'description: x',
          'olcDbIndex: uid eq',
          'olcLogLevel: stats',
        ]),
      ]),
    () => rename((name) => typo(name, random)),
    () =>
      rename(() =>
        random.pick([
          'olcAccess',
          'olcMemberOfRefInt',
          'olcMultiProvider',
          'olcDbCacheSize',
          'olcModuleLoad',
          'index',
        ]),
      ),
    () => records.push([...lines]),
    () => records.length > 1 && records.shift(),
    () => records.reverse(),
  ])();
}

export function ldifOf(records: readonly Lines[]): string {
  return records.map((lines) => `${lines.join('\n')}\n`).join('\n');
}

/** The text always differs from the sound one, though slapd may take it all the same. */
export function damaged(records: readonly Lines[], root: ConfigNode, random: Random): string {
  const copy = records.map((lines) => [...lines]);
  const isTextual = random.chance(0.25);
  if (!isTextual) damageRecords(copy, root, random);
  const text = isTextual ? random.pick(OF_TEXT)(ldifOf(copy), random) : ldifOf(copy);
  return text === ldifOf(records) ? damaged(records, root, random) : text;
}
