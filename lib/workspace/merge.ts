import { diff3Merge, diffIndices } from 'node-diff3';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import { mergeExpectations } from '@/lib/analysis/expectations/merge';
import { lineBreakOf, type SourceFile } from '@/lib/config/source';
import { findRenames } from './find-renames';
import { splitLines } from './line-ends';
import { includedPaths, renameFile } from './renames';
import { changedFiles, fileAt, isSameFile, type Snapshot } from './snapshot';

const MY_MARKER = '<<<<<<< your draft';

export interface Merge {
  readonly snapshot: Snapshot;
  /** The first conflict in each file. Both versions of the lines are in the text, between markers. */
  readonly conflicts: readonly { path: string; line: number }[];
  /** What the user should know besides, in sentences. */
  readonly notes: readonly string[];
}

interface Sides<T> {
  readonly base: T;
  readonly mine: T;
  readonly theirs: T;
}

function pick<T>({ base, mine, theirs }: Sides<T>): T {
  return mine === base ? theirs : mine;
}

/** Merges changes to neighbouring lines, which diff3 reports as a conflict. Undefined if they touch the same lines. */
function mergeAdjacentChanges({ base, mine, theirs }: Sides<string[]>): string[] | undefined {
  const hunks = [mine, theirs]
    .flatMap((side) => diffIndices(base, side))
    .map(({ buffer1: [start, length], buffer2Content: lines }) => ({ start, end: start + length, lines }))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  const keywordsOf = (lines: string[]): string[] => lines.flatMap((line) => /^\S*/.exec(line) ?? []);
  const joined: string[] = [];
  let done = 0;
  for (const [at, { start, end, lines }] of hunks.entries()) {
    // Two adjacent changes to the same directive could contradict each other, so they stay a conflict.
    const previous = start === done ? keywordsOf(hunks[at - 1]?.lines ?? []) : [];
    if (start < done || keywordsOf(lines).some((keyword) => previous.includes(keyword))) return undefined;
    joined.push(...base.slice(done, start), ...lines);
    done = end;
  }
  joined.push(...base.slice(done));
  return joined.slice(0, -1).every((line) => line.endsWith('\n')) ? joined : undefined;
}

function mergeText(
  { base, mine, theirs }: Sides<string>,
  theirLabel: string | undefined,
): { text: string; clashes: boolean } {
  const end = lineBreakOf(mine);
  const block = (lines: string[]): string =>
    lines.map((line) => (line.endsWith('\n') ? line : line + end)).join('');
  const regions = diff3Merge(splitLines(mine), splitLines(base), splitLines(theirs));
  const parts = regions.map(({ ok = [], conflict }) => {
    if (!conflict) return { text: ok.join(''), clashes: false };
    if (theirLabel === undefined) {
      const joined = mergeAdjacentChanges({ base: conflict.o, mine: conflict.a, theirs: conflict.b });
      return { text: (joined ?? conflict.b).join(''), clashes: !joined };
    }
    const text = block([MY_MARKER, ...conflict.a, '=======', ...conflict.b, `>>>>>>> ${theirLabel}`]);
    return { text, clashes: true };
  });
  return { text: parts.map(({ text }) => text).join(''), clashes: parts.some(({ clashes }) => clashes) };
}

function mergeFile(
  { base, mine, theirs }: Sides<SourceFile | undefined>,
  theirLabel: string | undefined,
): { file?: SourceFile; clashes?: boolean } {
  if (isSameFile(mine, base)) return { file: theirs };
  if (isSameFile(theirs, base)) return { file: mine };
  // One removed what the other changed: keeping it loses nothing.
  if (!mine || !theirs) return { file: mine ?? theirs };
  const texts = { base: base?.text ?? '', mine: mine.text, theirs: theirs.text };
  const byLines = mergeText(texts, theirLabel);
  const byItems = byLines.clashes && mine.path === EXPECTATIONS_FILE ? mergeExpectations(texts) : undefined;
  const { text, clashes } = byItems === undefined ? byLines : { text: byItems, clashes: false };
  const encoding = mine.encoding === base?.encoding ? theirs.encoding : mine.encoding;
  return { file: { path: mine.path, text, encoding }, clashes };
}

/** Gives a file that either side renamed its new name on all three, so that the edits to it meet. */
function alignRenames(sides: Sides<Snapshot>): Sides<Snapshot> & { notes: string[] } {
  let { base, mine, theirs } = sides;
  const [myRenames, theirRenames] = [
    findRenames(base, mine, includedPaths),
    findRenames(base, theirs, includedPaths),
  ];
  const notes: string[] = [];
  for (const [old, name] of new Map([...myRenames, ...theirRenames])) {
    const [myName, theirName] = [myRenames.get(old) ?? old, theirRenames.get(old) ?? old];
    // Another file has that name on one side.
    if (
      (myName !== name && fileAt(mine, name)) ||
      (theirName !== name && fileAt(theirs, name)) ||
      fileAt(base, name)
    )
      continue;
    if (myName !== old && myName !== name)
      notes.push(`You both renamed ${old}. It keeps their name, ${name}, and not yours, ${myName}.`);
    base = renameFile(base, old, name);
    if (myName !== name) mine = renameFile(mine, myName, name);
    if (theirName !== name) theirs = renameFile(theirs, theirName, name);
  }
  return { base, mine, theirs, notes };
}

function merge({ base, mine, theirs }: Sides<Snapshot>, theirLabel?: string): Omit<Merge, 'notes'> {
  const mainPath = pick({ base: base.mainPath, mine: mine.mainPath, theirs: theirs.mainPath });
  const release = pick({ base: base.release, mine: mine.release, theirs: theirs.release });
  const files: SourceFile[] = [];
  const conflicts: { path: string; line: number }[] = [];
  for (const path of new Set([...mine.files, ...theirs.files].map((file) => file.path))) {
    const sides = { base: fileAt(base, path), mine: fileAt(mine, path), theirs: fileAt(theirs, path) };
    const { file, clashes } = mergeFile(sides, theirLabel);
    const kept = file ?? (path === mainPath ? (sides.mine ?? sides.theirs) : undefined);
    if (kept) files.push(kept);
    if (kept && clashes)
      conflicts.push({
        path,
        line: splitLines(kept.text).findIndex((line) => line.startsWith(MY_MARKER)) + 1,
      });
  }
  return { snapshot: { mainPath, release, files }, conflicts };
}

/** Points out each edit that is kept but no longer counts, since the other side removed its file or its include. */
function strandedEdits({ base, mine, theirs }: Sides<Snapshot>, merged: Snapshot): string[] {
  const read = new Set([merged.mainPath, ...includedPaths(merged)]);
  const notesOn = (side: Snapshot, who: string): string[] => {
    const unread = changedFiles(base, side).filter(({ path, after }) => after && !read.has(path));
    const wereRead = unread.length > 0 ? [side.mainPath, ...includedPaths(side)] : [];
    return unread
      .filter(({ path }) => wereRead.includes(path))
      .map(
        ({ path }) =>
          `${who} changes to ${path} are kept, but nothing includes that file any more. Include it again, or move them.`,
      );
  };
  return [...notesOn(mine, 'Your'), ...notesOn(theirs, 'Their')];
}

/** Joins a draft with a revision that somebody else saved after the draft began. */
export function mergeSnapshots(sides: Sides<Snapshot>, theirLabel: string): Merge {
  const { notes, ...aligned } = alignRenames(sides);
  const merged = merge(aligned, theirLabel);
  return { ...merged, notes: [...notes, ...strandedEdits(aligned, merged.snapshot)] };
}

/** Merges without conflict markers, for when no user can choose: where both changed the same lines, theirs win. */
export function mergeFavouringTheirs(sides: Sides<Snapshot>): { snapshot: Snapshot; clashes: boolean } {
  const { snapshot, conflicts } = merge(alignRenames(sides));
  return { snapshot, clashes: conflicts.length > 0 };
}
