import { normalizeDn, type NormalDn } from '../dn/normal-dn';
import { findAttribute, type Entry } from '../entry';
import { parseFilter } from '../filter/filter';
import { compileFilter } from '../filter/filter-match';
import { valueOrThrow } from '../parsed';
import type { Dataset } from './dataset';
import {
  describeAttribute,
  type Directory,
  type DirectoryEntry,
  type DirectoryListing,
  type DirectoryNode,
  type DirectorySearch,
} from './directory';
import { likelyEntries } from './filter-pool';

export type EntryContents = Entry & Pick<DirectoryEntry, 'notes'>;

const collator = new Intl.Collator('en', { numeric: true });

/** A dataset as a `Directory`, which the screens browse. */
export class DatasetDirectory implements Directory {
  constructor(protected readonly dataset: Dataset) {}

  roots(): Promise<DirectoryListing> {
    return this.asPromise(() => this.sorted(this.dataset.roots));
  }

  children(dn: string): Promise<DirectoryListing> {
    return this.asPromise(() => this.sorted(this.dataset.children(this.normalize(dn))));
  }

  entry(dn: string): Promise<DirectoryEntry | undefined> {
    return this.asPromise(() => {
      const stored = this.dataset.get(this.normalize(dn));
      const entry = stored && this.contentsOf(stored);
      if (!entry) return undefined;
      const attributes = entry.attributes.map(({ description: { name, type }, values }) => ({
        ...describeAttribute(name, type),
        values,
      }));
      return {
        dn: entry.dn,
        normalDn: entry.normalDn,
        attributes,
        ...(entry.notes && { notes: entry.notes }),
      };
    });
  }

  search(request: DirectorySearch): Promise<DirectoryListing> {
    return this.asPromise(() => {
      const { entries, isCutOff } = this.find(request);
      return { nodes: entries.map((entry) => this.nodeOf(entry)), isCutOff };
    });
  }

  protected contentsOf(entry: Entry): EntryContents | undefined {
    return entry;
  }

  protected find({ base, scope, filter, limit }: DirectorySearch): {
    entries: readonly Entry[];
    isCutOff: boolean;
  } {
    const tree = valueOrThrow(parseFilter(filter));
    const matches = compileFilter(tree, this.dataset.schema);
    const found = likelyEntries(this.dataset, this.normalize(base), scope, tree).filter((entry) =>
      matches(entry),
    );
    return { entries: found.slice(0, limit), isCutOff: found.length > limit };
  }

  protected normalize(dn: string): NormalDn {
    return valueOrThrow(normalizeDn(dn, this.dataset.schema, { allowUnknown: true }));
  }

  private asPromise<T>(work: () => T): Promise<T> {
    return Promise.resolve().then(work);
  }

  private nodeOf(entry: Entry): DirectoryNode {
    const childCount = this.dataset.childCount(entry.normalDn);
    const objectClasses =
      findAttribute(entry, this.dataset.schema.builtIn('objectClass'))?.values.map(String) ?? [];
    return { dn: entry.dn, normalDn: entry.normalDn, objectClasses, hasChildren: childCount > 0, childCount };
  }

  private sorted(entries: readonly Entry[]): DirectoryListing {
    const nodes = entries
      .map((entry) => this.nodeOf(entry))
      .sort((a, b) => collator.compare(a.normalDn, b.normalDn));
    return { nodes, isCutOff: false };
  }
}
