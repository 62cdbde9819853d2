import { isNode, isSeq, parseDocument, type Document } from 'yaml';
import { readExpectations } from './read';
import { listAt } from './yaml';

type Texts = Readonly<Record<'base' | 'mine' | 'theirs', string>>;

const LISTS = [['expectations'], ['review', 'sensitive'], ['review', 'accepted']];

function itemsOf(document: Document, path: readonly string[]): unknown[] {
  const list = document.getIn(path, true);
  return isSeq(list) ? list.items : [];
}

const contentOf = (item: unknown): string => JSON.stringify(item);

/** Makes my additions and removals in their list. */
function mergeList(theirs: Document, mine: Document, base: Document, path: readonly string[]): void {
  const contents = (document: Document): Set<string> => new Set(itemsOf(document, path).map(contentOf));
  const [inBase, inMine, inTheirs] = [contents(base), contents(mine), contents(theirs)];
  const added = itemsOf(mine, path).filter(
    (item) => !inBase.has(contentOf(item)) && !inTheirs.has(contentOf(item)),
  );
  const kept = itemsOf(theirs, path).filter(
    (item) => inMine.has(contentOf(item)) || !inBase.has(contentOf(item)),
  );
  if (added.length === 0 && inTheirs.size === 0) return;
  for (const item of added) if (isNode(item)) item.spaceBefore = path.length === 1;
  const list = listAt(theirs, path);
  list.items = [...kept, ...added];
}

/**
 * Joins two edits item by item, since both add their pins at the same line. Undefined if a side has mistakes, or a
 * comment would be lost.
 */
export function mergeExpectations(texts: Texts): string | undefined {
  if (Object.values(texts).some((text) => readExpectations(text).problems.length > 0)) return undefined;
  const document = parseDocument(texts.theirs);
  if (!isSeq(document.get('expectations', true))) return undefined;
  // An alias in one of my items may lack its anchor here.
  if (/(^|\s)\*\w/.test(texts.mine)) return undefined;
  const [mine, base] = [parseDocument(texts.mine), parseDocument(texts.base)];
  for (const path of LISTS) mergeList(document, mine, base, path);
  const merged = document.toString({ lineWidth: 0 });
  const myComments = texts.mine.match(/#.*\S/g) ?? [];
  return myComments.every((comment) => texts.base.includes(comment) || merged.includes(comment))
    ? merged
    : undefined;
}
