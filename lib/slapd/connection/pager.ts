import { RESULT } from '@/lib/simulator/operations/result-codes';
import { nextPageCookie, pagedResults } from './controls';
import { LdapError } from './errors';
import { textsOf } from './raw-entry';
import type { SearchRequest, SearchResult } from './types';

/** slapd refuses a page above `size.pr`, and does not say how large one may be. */
const PAGE_SIZES = [500, 250, 100, 50, 20, 10, 5, 2, 1];
const MATCHES_NOTHING = '(|)';

type Search = (request: SearchRequest) => Promise<SearchResult>;

/** A database with subordinates gives this cookie when a full page ends one of them. */
function leadsToNextDatabase(cookie: Uint8Array | undefined): boolean {
  return cookie !== undefined && cookie.every((byte) => byte === 0xff);
}

function ignoreRefusal(error: unknown): undefined {
  if (error instanceof LdapError) return undefined;
  throw error;
}

/** The paged searches of one connection. slapd pages one at a time. */
export class Pager {
  private isBusy = false;
  private isUnfinished = false;

  constructor(private readonly search: Search) {}

  async *pages(request: SearchRequest, exactSize?: number): AsyncGenerator<SearchResult, void> {
    if (this.isBusy) throw new Error('A second paged search needs a connection of its own.');
    this.isBusy = true;
    try {
      let count = 0;
      for await (const page of exactSize
        ? this.pagesOfSize(request, exactSize)
        : this.largestPages(request)) {
        count += page.entries.length;
        yield page.cutOff === 'size' && count === request.sizeLimit ? { ...page, cutOff: 'requested' } : page;
      }
    } finally {
      this.isBusy = false;
    }
  }

  private page(request: SearchRequest, size: number, cookie?: Uint8Array): Promise<SearchResult> {
    return this.search({ ...request, controls: [...(request.controls ?? []), pagedResults(size, cookie)] });
  }

  /** slapd remembers in which subordinate a search stopped, and would skip the databases before it in the next one. */
  private async forgetPosition(): Promise<void> {
    const root = await this.search({ base: '', scope: 'base', attributes: ['namingContexts'] }).catch(
      ignoreRefusal,
    );
    for (const base of textsOf(root?.entries[0], 'namingContexts'))
      await this.page({ base, scope: 'sub', filter: MATCHES_NOTHING }, 1).catch(ignoreRefusal);
    this.isUnfinished = false;
  }

  private async *pagesOfSize(request: SearchRequest, size: number): AsyncGenerator<SearchResult, void> {
    if (this.isUnfinished) await this.forgetPosition();
    let cookie: Uint8Array | undefined;
    do {
      const page = await this.page(request, size, cookie);
      cookie = page.cutOff ? undefined : nextPageCookie(page.result);
      if (!page.cutOff) this.isUnfinished = cookie !== undefined;
      yield page;
    } while (cookie);
  }

  private async *largestPages(request: SearchRequest): AsyncGenerator<SearchResult, void> {
    for (const size of PAGE_SIZES) {
      let refusal: SearchResult | undefined;
      let isFirst = true;
      for await (const page of this.pagesAcrossDatabases(request, size)) {
        if (isFirst && page.cutOff === 'administrative' && page.entries.length === 0) refusal = page;
        else yield page;
        isFirst = false;
      }
      if (!refusal) return;
      if (!refusal.result.diagnostic.includes('page size')) break;
    }
    // `size.prtotal=disabled` refuses paging as such, and a plain search may still work.
    yield await this.search(request);
  }

  /**
   * If a database ends with a full page, slapd goes on to the next subordinate even where that is outside the
   * search, and then refuses. So the search starts again with another size, and skips what it has given.
   */
  private async *pagesAcrossDatabases(
    request: SearchRequest,
    size: number,
    given = 0,
  ): AsyncGenerator<SearchResult, void> {
    let position = 0;
    let cookie: Uint8Array | undefined;
    try {
      for await (const page of this.pagesOfSize(request, size)) {
        yield { ...page, entries: page.entries.slice(Math.max(0, given - position)) };
        position += page.entries.length;
        cookie = nextPageCookie(page.result);
      }
    } catch (error) {
      const isRefused = error instanceof LdapError && error.code === RESULT.unwillingToPerform;
      if (!isRefused || size === 1 || !leadsToNextDatabase(cookie)) throw error;
      yield* this.pagesAcrossDatabases(request, size - 1, Math.max(given, position));
    }
  }
}
