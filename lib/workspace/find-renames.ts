import type { SourceFile } from '@/lib/config/source';
import { fileAt, type Snapshot } from './snapshot';

/** The share of their lines that two files have in common, from which on one counts as the other, renamed. */
const MIN_LIKENESS = 0.5;

function likeness(a: SourceFile, b: SourceFile): number {
  const linesOf = ({ text }: SourceFile): Set<string> => new Set(text.match(/\S.*/g));
  const [first, second] = [linesOf(a), linesOf(b)];
  return [...first].filter((line) => second.has(line)).length / Math.max(first.size, second.size, 1);
}

/**
 * The new path of each file that was renamed. Revisions record no renames, so they are told from the files. With
 * `includedPaths`, a file that was also rewritten is known by its place among the includes.
 */
export function findRenames(
  before: Snapshot,
  after: Snapshot,
  includedPaths?: (snapshot: Snapshot) => string[],
): Map<string, string> {
  const removed = new Set(before.files.filter(({ path }) => !fileAt(after, path)));
  const added = new Set(after.files.filter(({ path }) => !fileAt(before, path)));
  const renames = new Map<string, string>();
  const pairBy = (isSame: (old: SourceFile, now: SourceFile) => boolean): void => {
    for (const old of removed) {
      const now = [...added].find((file) => isSame(old, file));
      if (!now) continue;
      renames.set(old.path, now.path);
      removed.delete(old);
      added.delete(now);
    }
  };
  pairBy((old, now) => old.text !== '' && old.text === now.text);
  pairBy((old, now) => old.path === before.mainPath && now.path === after.mainPath);
  pairBy((old, now) => likeness(old, now) >= MIN_LIKENESS);
  if (!includedPaths || removed.size === 0 || added.size === 0) return renames;
  const [were, are] = [includedPaths(before), includedPaths(after)];
  if (were.length === are.length) pairBy((old, now) => are[were.indexOf(old.path)] === now.path);
  return renames;
}
