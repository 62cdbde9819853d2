import { isNode, isSeq, parseDocument, type Document } from 'yaml';
import { readExpectations } from './read';

type Texts = Readonly<Record<'base' | 'mine' | 'theirs', string>>;

function itemsOf(document: Document): unknown[] {
  const list = document.get('expectations', true);
  return isSeq(list) ? list.items : [];
}

const contentOf = (item: unknown): string => JSON.stringify(item);

/**
 * Joins two edits expectation by expectation, since both add their pins at the same line. Undefined if a side has
 * mistakes, or a comment would be lost.
 */
export function mergeExpectations(texts: Texts): string | undefined {
  if (Object.values(texts).some((text) => readExpectations(text).problems.length > 0)) return undefined;
  const document = parseDocument(texts.theirs);
  const list = document.get('expectations', true);
  if (!isSeq(list)) return undefined;
  const mine = itemsOf(parseDocument(texts.mine));
  const inBase = new Set(itemsOf(parseDocument(texts.base)).map(contentOf));
  const [inMine, inTheirs] = [new Set(mine.map(contentOf)), new Set(list.items.map(contentOf))];
  const added = mine.filter((item) => !inBase.has(contentOf(item)) && !inTheirs.has(contentOf(item)));
  for (const item of added) if (isNode(item)) item.spaceBefore = true;
  list.flow = false;
  list.items = [
    ...list.items.filter((item) => inMine.has(contentOf(item)) || !inBase.has(contentOf(item))),
    ...added,
  ];
  // An alias in one of my items may lack its anchor here.
  if (/(^|\s)\*\w/.test(texts.mine)) return undefined;
  const merged = document.toString({ lineWidth: 0 });
  const myComments = texts.mine.match(/#.*\S/g) ?? [];
  return myComments.every((comment) => texts.base.includes(comment) || merged.includes(comment))
    ? merged
    : undefined;
}
