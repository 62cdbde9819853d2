import type { Release } from '@/lib/config/release';
import { sourceAsUtf8, type SourceFile } from '@/lib/config/source';

/** All that a revision or a draft holds. */
export interface Snapshot {
  readonly mainPath: string;
  readonly release: Release;
  readonly files: readonly SourceFile[];
}

export interface FileChange {
  readonly path: string;
  readonly before?: SourceFile;
  readonly after?: SourceFile;
}

export function fileAt(snapshot: Snapshot, path: string): SourceFile | undefined {
  return snapshot.files.find((file) => file.path === path);
}

export function isSameFile(a: SourceFile | undefined, b: SourceFile | undefined): boolean {
  return a?.text === b?.text && a?.encoding === b?.encoding;
}

/** Adds the files, or replaces those of the same path. */
export function withFiles(snapshot: Snapshot, files: readonly SourceFile[]): Snapshot {
  const byPath = new Map([...snapshot.files, ...files].map((file) => [file.path, file]));
  return { ...snapshot, files: [...byPath.values()] };
}

export function withoutFile(snapshot: Snapshot, path: string): Snapshot {
  return { ...snapshot, files: snapshot.files.filter((file) => file.path !== path) };
}

export function asUtf8(snapshot: Snapshot, path: string): Snapshot {
  const file = fileAt(snapshot, path);
  return file ? withFiles(snapshot, [sourceAsUtf8(file)]) : snapshot;
}

export function changedFiles(before: Snapshot, after: Snapshot): FileChange[] {
  const changes = new Map<string, FileChange>();
  for (const file of after.files) changes.set(file.path, { path: file.path, after: file });
  for (const file of before.files) {
    changes.set(file.path, { ...changes.get(file.path), path: file.path, before: file });
  }
  return [...changes.values()].filter((change) => !isSameFile(change.before, change.after));
}

export function isSameSnapshot(a: Snapshot, b: Snapshot): boolean {
  return a.mainPath === b.mainPath && a.release === b.release && changedFiles(a, b).length === 0;
}

/** The total length of the files, in characters. */
export function sizeOf({ files }: Snapshot): number {
  return files.reduce((sum, file) => sum + file.text.length, 0);
}
