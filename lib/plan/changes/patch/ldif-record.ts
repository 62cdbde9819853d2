// Rewrites one record of an LDIF with the fewest changes of lines, so that its comments and folding stay.
import { commonPositions } from '@/lib/base/common-positions';
import { attributeFromInput } from '@/lib/config/catalog/names';
import type { TextEdit } from '@/lib/config/diagnostic';
import { applyEdits, insertion } from '@/lib/config/edits';
import { wholeLines } from '@/lib/config/locate';
import { isOrdered, sameTexts, valueText } from '@/lib/config/meaning/values';
import type { LdifNode } from '@/lib/config/cn-config/tree';
import { withoutOrderPrefix } from '@/lib/ldap/entry';
import { fromJsonValue, toJsonValue } from '@/lib/ldap/json-value';
import type { LdifLine } from '@/lib/ldap/ldif/read';
import { formatLdifLine, formatLdifRecord } from '@/lib/ldap/ldif/write';
import { attributesOfNodes } from '../../model/pairing';
import { type ConfigNode, LEADING_NUMBER, numbered } from '../../model/tree';
import type { AnyAttributeName } from '@/lib/config/catalog/names';

type WrittenRecord = NonNullable<LdifNode['record']>;

const UNFOLDED = { fold: false };

export function newRecord(node: ConfigNode): string {
  const { dn, attributes } = node.toEntry();
  const lines = Object.entries(attributes).flatMap(([name, values]) =>
    values.map((value) => [name, fromJsonValue(value)] as const),
  );
  return formatLdifRecord(dn, lines, UNFOLDED);
}

/** From the start of its DN to the end of its last line. */
export function extentOf({ file, span, lines }: WrittenRecord): { start: number; end: number } {
  return wholeLines(file.text, { ...span, end: lines.at(-1)?.end ?? span.end });
}

/** The start of the comments that stand right above a line. */
function aboveComments(text: string, start: number, limit: number): number {
  return limit + (/(?<=^|\n)(#.*\r?\n( .*\r?\n)*)*$/.exec(text.slice(limit, start))?.index ?? start - limit);
}

function attributeEdits(record: WrittenRecord, node: ConfigNode, name: AnyAttributeName): TextEdit[] {
  const { text, path } = record.file;
  const attribute = node.get(name);
  const lines = record.lines.filter((line) => node.keyOf(attributeFromInput(line.name)) === node.keyOf(name));
  const hasOrder = isOrdered({ entry: node.entryOf(name) });
  const hasNumbers = hasOrder && (lines.length === 0 || LEADING_NUMBER.test(String(lines[0]?.value)));
  const items = attribute?.items ?? [];
  const values = attribute && hasNumbers ? numbered(attribute) : items.map(({ value }) => value);
  const held = lines.map(({ value }) =>
    valueText({ value: toJsonValue(hasOrder ? withoutOrderPrefix(value) : value) }),
  );
  const kept = new Map(commonPositions(held, items.map(valueText)).map(([from, to]) => [to, from]));
  const keptLines = new Set(kept.values());
  const spanOf = (line: LdifLine): TextEdit['span'] =>
    wholeLines(text, { file: path, start: line.start, end: line.end });
  const replaced = new Map<number, string>();
  const edits: TextEdit[] = [];
  let next = 0;
  for (const [at, value] of values.entries()) {
    const fresh = formatLdifLine(lines[0]?.name ?? attribute?.name ?? name, fromJsonValue(value), UNFOLDED);
    const from = kept.get(at);
    const [previous, line] = [lines[next - 1], lines[from ?? next]];
    if (from !== undefined && line) {
      next = from + 1;
      const { start, end } = spanOf(line);
      const [before, after] = [text.slice(start, line.valueStart), text.slice(line.valueStart, end)];
      if (hasNumbers)
        replaced.set(
          from,
          LEADING_NUMBER.test(after) ? before + after.replace(LEADING_NUMBER, `{${at}}`) : fresh,
        );
    } else if (line && !keptLines.has(next)) replaced.set(next++, fresh);
    else {
      const offset = previous
        ? spanOf(previous).end
        : line
          ? aboveComments(text, line.start, record.span.start)
          : extentOf(record).end;
      edits.push(
        insertion(path, offset, (text[offset - 1] === '\n' || edits.length > 0 ? '' : '\n') + fresh),
      );
    }
  }
  for (const [at, line] of lines.entries())
    if (replaced.has(at) || !keptLines.has(at))
      edits.push({ span: spanOf(line), text: replaced.get(at) ?? '' });
  return edits;
}

/** The record as it must be for `node`, whose `origin` it describes. `inFolder`: it is a file of a slapd.d. */
export function updatedRecord(
  record: WrittenRecord,
  node: ConfigNode,
  origin: ConfigNode,
  inFolder: boolean,
): string {
  const { file, span, lines } = record;
  const edits = attributesOfNodes(node, origin)
    .filter((name) => !sameTexts(origin.items(name), node.items(name)))
    .flatMap((name) => attributeEdits(record, node, name));
  const line = (name: string, value: string): string => formatLdifLine(name, value, UNFOLDED).trimEnd();
  if (inFolder || node.dn !== origin.dn) edits.push({ span, text: line('dn', node.dn) });
  const naming = lines.find(({ name }) => name.toLowerCase() === node.type);
  if (naming && node.rdn !== origin.rdn)
    edits.push({
      span: { ...span, start: naming.start, end: naming.end },
      text: line(naming.name, node.rdn.slice(node.type.length + 1)),
    });
  const { start, end } = extentOf(record);
  const shifted = edits.map((edit) => ({
    ...edit,
    span: { ...edit.span, start: edit.span.start - start, end: edit.span.end - start },
  }));
  return applyEdits(file.text.slice(start, end), shifted).replace(/\n\r?\n/g, '\n');
}
