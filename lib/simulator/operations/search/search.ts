import { memoize } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { lastSetting } from '@/lib/config/model/settings';
import { type DerefMode, followsBase } from '@/lib/ldap/dataset/aliases';
import { ROOT_DN, type Scope } from '@/lib/ldap/dn/normal-dn';
import { type Filter, filterDepth } from '@/lib/ldap/filter/filter';
import { isOmitted } from '../../omitted-attributes';
import { type EffectiveSizeLimit, type SizeRequest, effectiveSizeLimit } from '../../limits/enforce';
import { limitsFor } from '../../limits/resolve';
import { checkUnchecked } from '../../limits/unchecked';
import type { ClientSearch, DatabaseSearch } from '../../overlays/hooks';
import { throughOverlays } from '../../overlays/stack';
import type { SimulatedDatabase } from '../../simulated-server';
import { frontendEntry } from '../built-in/entries';
import { searchBuiltIn } from '../built-in/search';
import { noDatabase, parseRequestDn } from '../naming';
import type { Operation, OperationResult } from '../operation';
import { checkRestrictions } from '../restrictions';
import { RESULT } from '../result-codes';
import { withBaseFollowed } from './aliases';
import { entriesToTest } from './client-scan';
import { searchDatabase, subordinatesOf } from './scan';
import { type ScanPart, countEntriesIn } from './scope';
import {
  type FoundEntry,
  type AttributeSelection,
  type LeaveOut,
  entryReader,
  attributeSelectionOf,
} from './visible';

export interface SearchRequest extends SizeRequest {
  readonly base: string;
  readonly scope: Scope;
  readonly filter: Filter;
  readonly attributes: readonly string[];
  readonly deref?: DerefMode;
  /** Gives the entries in slapd's order, also where no size limit makes that matter. */
  readonly isOrdered?: boolean;
  /** The trace has only the checks on entries that can match, and does not say so. */
  readonly isTraceBrief?: boolean;
  readonly leaveOut?: LeaveOut;
}

const DEFAULT_FILTER_DEPTH = 1000;

function noteOmittedAttributes({ server, assumptions }: Operation, selection: AttributeSelection): void {
  const wanted = selection.allOperational ? [server.schema.builtIn('entryUUID')] : selection.named;
  const omitted = wanted.find(({ type }) => isOmitted(server, type));
  if (omitted)
    assumptions.add(
      `The dataset lacks operational attributes such as ${omitted.name}, so they are left out.`,
    );
}

/** When one of several glued databases ends on a full page, slapd turns to the next, in scope or not. */
function checkNextPage(
  operation: Operation,
  superior: SimulatedDatabase,
  parts: readonly ScanPart[],
  finished: ScanPart,
): void {
  const glued = [superior, ...subordinatesOf(superior)];
  const next = glued[glued.indexOf(finished.database) + 1];
  if (!next || parts.some(({ database }) => database === next)) return;
  const reason = `The last page is exactly full, so slapd offers one more from ${next.label}, and then refuses it as out of scope.`;
  operation.refuse(RESULT.unwillingToPerform, next.lineOf('subordinate'), 'paging', reason);
}

/** One client's search, over all its pages. */
class Search {
  private readonly pageSize: number | undefined;
  private onPage = 0;
  /** Unknown until the search has reached a database. */
  private cap: EffectiveSizeLimit | undefined;

  constructor(
    private readonly operation: Operation,
    private readonly request: SearchRequest,
    private readonly found: FoundEntry[],
  ) {
    const { sizeLimit, pageSize = 0 } = request;
    // slapd does not page a search whose own limit fits on one page.
    this.pageSize = sizeLimit && sizeLimit <= pageSize ? undefined : request.pageSize;
  }

  /** The global overlays see it first, before the frontend's checks. */
  start(base: DatabaseSearch['base']): void {
    const { operation, request, found } = this;
    const { frontend, schema } = operation.server;
    const selection = attributeSelectionOf(request.attributes, schema);
    const readerOf = memoize((database: SimulatedDatabase) =>
      entryReader(operation, database, selection, request.leaveOut),
    );
    const whole: DatabaseSearch = {
      base,
      scope: request.scope,
      filter: request.filter,
      selection,
      client: this.client(undefined),
      requireRoom: () => this.requireRoom(),
      send: (entry, database) => {
        const visible = readerOf(database)(entry);
        if (!visible) return;
        found.push(visible);
        this.onPage++;
      },
    };
    throughOverlays(frontend.overlays.all, 'search', operation, whole, (passed) => this.inFrontend(passed));
  }

  private client(checkCandidates: ClientSearch['checkCandidates']): ClientSearch {
    const { pageSize, found } = this;
    return {
      isPaged: !!pageSize,
      isPastFirstPage: () => found.length >= (pageSize || Infinity),
      checkCandidates,
    };
  }

  /** slapd counts first and checks read access second. */
  private requireRoom(): void {
    const { operation, cap } = this;
    if (this.onPage === this.pageSize) this.onPage = 0;
    if (!cap || this.found.length < cap.size) return;
    operation.assumptions.add(
      'Which entries come before the limit follows the order of the dataset, as if slapadd had loaded it.',
    );
    const reason = `The search stops after ${countOf(cap.size, 'entry', 'entries')}, at ${cap.name}.`;
    operation.refuse(RESULT.sizeLimitExceeded, cap.span, cap.name, reason);
  }

  private inFrontend(passed: DatabaseSearch): void {
    const { operation, found, pageSize } = this;
    const { server } = operation;
    const own = passed.scope === 'base' ? frontendEntry(server, passed.base) : undefined;
    if (own) {
      checkRestrictions(operation, server.frontend);
      return searchBuiltIn(operation, server.frontend, own, passed);
    }
    const base = passed.base || (lastSetting(server.config.global, 'defaultsearchbase')?.value ?? ROOT_DN);
    const superior = server.superiorOf(base) ?? noDatabase(operation, base, RESULT.noSuchObject);
    checkRestrictions(operation, superior);
    const limits = operation.requireKnown(limitsFor(superior, operation.requester.dn, base, operation.trace));
    const { sizeLimit, deref, isOrdered, isTraceBrief } = this.request;
    const cap = (this.cap = effectiveSizeLimit(operation, limits, { sizeLimit, pageSize }));
    if (superior.keepsEntries) noteOmittedAttributes(operation, passed.selection);
    const client = this.client(
      typeof limits['size.unchecked'].value === 'number'
        ? (part, filter) => checkUnchecked(operation.untraced(), limits, part, { filter })
        : undefined,
    );
    searchDatabase(
      operation,
      superior,
      { ...passed, base, client },
      {
        level: 'search',
        locate: followsBase(deref) ? (part) => withBaseFollowed(operation, part) : undefined,
        candidates: (part, filter) => {
          const mayOverflow = countEntriesIn(part) > cap.size - found.length;
          return entriesToTest(operation, part, {
            filter,
            limits,
            pageSize,
            deref,
            isTraceBrief,
            isOrdered: isOrdered || mayOverflow,
          });
        },
        afterPart: (part, parts) => {
          if (pageSize && this.onPage === pageSize && passed.scope !== 'base')
            checkNextPage(operation, superior, parts, part);
        },
      },
    );
  }
}

/** Adds what the client receives, over all pages, to `found`. */
export function search(operation: Operation, request: SearchRequest, found: FoundEntry[]): OperationResult {
  const { frontend, config } = operation.server;
  const base = parseRequestDn(operation, request.base).normal;
  if (
    filterDepth(request.filter) >
    (lastSetting(config.global, 'maxFilterDepth')?.value ?? DEFAULT_FILTER_DEPTH) + 1
  ) {
    operation.refuse(
      RESULT.protocolError,
      frontend.lineOf('maxFilterDepth'),
      'maxFilterDepth',
      'The filter is nested too deeply.',
    );
  }
  new Search(operation, request, found).start(base);
  return { result: RESULT.success, reason: `It returns ${countOf(found.length, 'entry', 'entries')}.` };
}
