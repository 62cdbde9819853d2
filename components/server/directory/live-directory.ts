import type { DirectoryEntry } from '@/lib/ldap/dataset/directory';
import { fromJsonValue } from '@/lib/ldap/json-value';
import type { Change } from '@/lib/ldap/ldif/change';
import { formatChange } from '@/lib/ldap/ldif/write';
import type { EntryList } from '@/lib/services/entries/browse';
import type { AppliedChange } from '@/lib/services/entries/changes';
import { ApiError } from '@/components/api/errors';
import {
  applyChanges,
  entriesExportUrl,
  fetchEntry,
  searchEntries,
  type EntrySearch,
} from '@/components/api/server/entries';

const FIRST_ROWS = 400;
const GROWTH = 4;
const MAX_ROWS = 200_000;
const collator = new Intl.Collator('en', { numeric: true });

export interface LiveEntry extends DirectoryEntry {
  readonly version?: string;
}

export interface EntryRows extends EntryList {
  /** Raises the limit, so that the next fetch loads more rows. */
  readonly extend?: () => void;
}

/** The server refused a change. */
export class ChangeRefusedError extends Error {
  constructor(
    readonly change: Change,
    readonly outcome: AppliedChange,
  ) {
    super(outcome.message);
  }
}

/** A server's directory over the HTTP API, as the bind or as the identity `as`. */
export class LiveDirectory {
  /** A list grows by asking again with a higher limit: no cursor is held, so a restart loses nothing. */
  private readonly limits = new Map<string, number>();

  constructor(
    readonly serverId: string,
    readonly as?: string,
  ) {}

  get isProxied(): boolean {
    return this.as !== undefined;
  }

  exportUrl(search: EntrySearch, format: 'ldif' | 'csv'): string {
    return entriesExportUrl(this.serverId, { ...search, as: this.as }, format);
  }

  children(base: string): Promise<EntryRows> {
    return this.search({ base, scope: 'one' });
  }

  async search(search: EntrySearch): Promise<EntryRows> {
    const key = JSON.stringify(search);
    const limit = this.limits.get(key) ?? FIRST_ROWS;
    const found = await searchEntries(this.serverId, { ...search, as: this.as }, limit);
    if (found.hasMore && limit < MAX_ROWS)
      return { ...found, extend: () => this.limits.set(key, Math.min(limit * GROWTH, MAX_ROWS)) };
    if (found.hasMore)
      return { ...found, gaps: [...found.gaps, "Cut short by the console's limit of 200,000 rows."] };
    // Sorting a longer list would move the rows that the reader has scrolled to.
    // The databases come in the order of their use.
    if (limit > FIRST_ROWS || (search.base === '' && search.scope === 'one')) return found;
    return { ...found, nodes: found.nodes.toSorted((a, b) => collator.compare(a.normalDn, b.normalDn)) };
  }

  async entry(dn: string): Promise<LiveEntry | null> {
    try {
      const entry = await fetchEntry(this.serverId, dn, this.as);
      const attributes = entry.attributes.map((each) => ({
        ...each,
        values: each.values.map(fromJsonValue),
      }));
      return { ...entry, attributes };
    } catch (error) {
      if (error instanceof ApiError && error.code === 'not-found') return null;
      throw error;
    }
  }

  async apply(
    changes: readonly { ldif: string; version?: string }[],
    options: { dryRun?: boolean; continueOnError?: boolean } = {},
  ): Promise<readonly AppliedChange[]> {
    return (await applyChanges(this.serverId, { changes, ...options })).outcomes;
  }

  /** Returns the entry's new version, or throws a `Refusal`. */
  async write(change: Change, version?: string): Promise<string | undefined> {
    const [outcome] = await this.apply([{ ldif: formatChange(change), version }]);
    if (outcome && outcome.status !== 'done' && !outcome.isInPlace)
      throw new ChangeRefusedError(change, outcome);
    return outcome?.version;
  }
}
