import type { Entry } from '../entry';
import { toBase64, type Value } from '../value';
import type { Change, ChangeAttribute } from './change';

const NEEDS_BASE64 = /^[ :<]|[^ -~]| $/;
const WIDTH = 76;

export interface LdifOptions {
  /** Folds lines at 76 characters. The default is true. */
  readonly fold?: boolean;
}

/** One `name: value` with its line feed, in base64 where plain text would not read back the same. */
export function formatLdifLine(name: string, value: Value, { fold = true }: LdifOptions = {}): string {
  const isPlain = typeof value === 'string' && !NEEDS_BASE64.test(value);
  const line = isPlain ? `${name}:${value && ' '}${value}` : `${name}:: ${toBase64(value)}`;
  if (!fold) return `${line}\n`;
  let folded = line.slice(0, WIDTH);
  for (let at = WIDTH; at < line.length; at += WIDTH - 1) folded += `\n ${line.slice(at, at + WIDTH - 1)}`;
  return `${folded}\n`;
}

/** A record that ends in a line feed. Join records with another one. */
export function formatLdifRecord(
  dn: string,
  lines: readonly (readonly [string, Value])[],
  options?: LdifOptions,
): string {
  return [['dn', dn] as const, ...lines]
    .map(([name, value]) => formatLdifLine(name, value, options))
    .join('');
}

function pairs({ attribute, values }: ChangeAttribute): [string, Value][] {
  return values.map((value) => [attribute, value]);
}

export function formatEntry(entry: Entry, options?: LdifOptions): string {
  const lines = entry.attributes.flatMap(({ description, values }) =>
    pairs({ attribute: description.name, values }),
  );
  return formatLdifRecord(entry.dn, lines, options);
}

export function formatChange(change: Change, options?: LdifOptions): string {
  const line = ([name, value]: [string, Value]): string => formatLdifLine(name, value, options);
  const header = formatLdifRecord(change.dn, [['changetype', change.kind]], options);
  switch (change.kind) {
    case 'delete':
      return header;
    case 'add':
      return header + change.attributes.flatMap(pairs).map(line).join('');
    case 'modify':
      return change.modifications.reduce(
        (text, each) =>
          `${text}${line([each.operation, each.attribute])}${pairs(each).map(line).join('')}-\n`,
        header,
      );
    case 'modrdn': {
      const superior = change.newSuperior === undefined ? '' : line(['newsuperior', change.newSuperior]);
      return (
        header +
        line(['newrdn', change.newRdn]) +
        line(['deleteoldrdn', change.deleteOldRdn ? '1' : '0']) +
        superior
      );
    }
  }
}
