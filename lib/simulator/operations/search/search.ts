import { memoize } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { lastSetting } from '@/lib/config/model/settings';
import { type NormalDn, ROOT_DN, type Scope } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { type Filter, filterDepth, filterItems } from '@/lib/ldap/filter/filter';
import type { AttributeType } from '@/lib/ldap/schema/types';
import { type SizeRequest, checkUnchecked, effectiveSizeLimit } from '../../limits/enforce';
import { limitsFor } from '../../limits/resolve';
import type { ClientSearch } from '../../overlays/hooks';
import { throughOverlays } from '../../overlays/stack';
import type { SimulatedDatabase } from '../../simulated-server';
import { Unknown } from '../../truth';
import { rootDse } from '../computed';
import { noDatabase, parseRequestDn } from '../naming';
import type { Operation, OperationResult } from '../operation';
import { checkRestrictions } from '../restrictions';
import { RESULT } from '../result-codes';
import {
  type ScanMethod,
  type ScanPart,
  entriesIn,
  entryTester,
  likelyEntriesIn,
  searchDatabase,
  subordinatesOf,
} from './scan';
import { inStorageOrder } from './storage-order';
import { type FoundEntry, type AttributeSelection, entryReader, attributeSelectionOf } from './visible';

export interface SearchRequest extends SizeRequest {
  readonly base: string;
  readonly scope: Scope;
  readonly filter: Filter;
  readonly attributes: readonly string[];
  /**
   * For a search by values: only the entries that hold them are tested and traced. They come in any order,
   * which is quick, or in slapd's own. `alias` is that for a base which was reached through an alias.
   */
  readonly order?: 'any' | 'stored' | 'alias';
}

const DEFAULT_FILTER_DEPTH = 1000;

function namedTypes(
  { server: { schema } }: Operation,
  filter: Filter,
  selection: AttributeSelection,
): AttributeType[] {
  const filtered = filterItems(filter).flatMap(({ attribute }) => schema.describe(attribute ?? '') ?? []);
  return [...filtered, ...selection.named].map(({ type }) => type);
}

function searchRootDse(
  operation: Operation,
  filter: Filter,
  selection: AttributeSelection,
  found: FoundEntry[],
): void {
  const database = operation.server.frontend;
  const entry = rootDse(operation.server);
  const dependsOnBuild =
    selection.allOperational ||
    namedTypes(operation, filter, selection).some(({ name }) => /^supported(?!LDAP)/.test(name));
  const isMatch = entryTester(operation, { database, base: ROOT_DN, scope: 'base' }, filter, 'search')(entry);
  const visible = isMatch ? entryReader(operation, database, selection)(entry) : undefined;
  if (
    lastSetting(database.section, 'rootDSE') ||
    (dependsOnBuild && (visible || !selection.allOperational))
  ) {
    operation.requireKnown(new Unknown("What the root DSE lists depends on the server's build and files."));
  }
  if (visible) found.push(visible);
}

function noteOmittedAttributes({ server, assumptions }: Operation, selection: AttributeSelection): void {
  const wanted = selection.allOperational ? [server.schema.builtIn('entryUUID')] : selection.named;
  const omitted = wanted.find(({ type }) => server.dataset.omits(type));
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

/** The order matters to a search that may find more than it has `room` for. */
function entriesToTest(part: ScanPart, request: SearchRequest, room: number): readonly Entry[] {
  const { server } = part.database;
  const likely = request.order && likelyEntriesIn(server, part, request.filter);
  if (likely)
    return request.order === 'any' ? likely : inStorageOrder(part, server.dataset.inOrder(likely), request);
  const entries = entriesIn(server, part);
  const needsOrder = (request.order ?? 'any') !== 'any' || entries.length > room;
  return needsOrder ? inStorageOrder(part, entries, request) : entries;
}

function searchDatabases(
  operation: Operation,
  base: NormalDn,
  request: SearchRequest,
  selection: AttributeSelection,
  found: FoundEntry[],
): void {
  const { server } = operation;
  const { filter, scope } = request;
  const superior = server.superiorOf(base) ?? noDatabase(operation, base, RESULT.noSuchObject);
  checkRestrictions(operation, superior);
  const limits = operation.requireKnown(limitsFor(superior, operation.requester.dn, base, operation.trace));
  const cap = effectiveSizeLimit(operation, limits, request);
  noteOmittedAttributes(operation, selection);

  let onPage = 0;
  const readerOf = memoize((database: SimulatedDatabase) => entryReader(operation, database, selection));
  // slapd counts first and checks read access second.
  const requireRoom = (): void => {
    if (onPage === request.pageSize) onPage = 0;
    if (found.length < cap.size) return;
    operation.assumptions.add(
      'Which entries come before the limit follows the order of the dataset, as if slapadd had loaded it.',
    );
    const reason = `The search stops after ${countOf(cap.size, 'entry', 'entries')}, at ${cap.name}.`;
    operation.refuse(RESULT.sizeLimitExceeded, cap.span, cap.name, reason);
  };
  const send = (entry: Entry, database: SimulatedDatabase): void => {
    const visible = readerOf(database)(entry);
    if (!visible) return;
    found.push(visible);
    onPage++;
  };
  const method: ScanMethod = {
    level: 'search',
    candidates: (part, passed) => {
      const asked = { ...request, filter: passed };
      checkUnchecked(operation, limits, part, asked);
      return entriesToTest(part, asked, cap.size - found.length);
    },
    afterPart: (part, parts) => {
      if (request.pageSize && onPage === request.pageSize && scope !== 'base')
        checkNextPage(operation, superior, parts, part);
    },
  };
  const client: ClientSearch = {
    isPaged: !!request.pageSize,
    isPastFirstPage: () => found.length >= (request.pageSize || Infinity),
    checkCandidates:
      typeof limits['size.unchecked'].value === 'number'
        ? (part, asked) => checkUnchecked(operation.untraced(), limits, part, { filter: asked })
        : undefined,
  };
  const whole = { base, scope, filter, selection, client, requireRoom, send };
  throughOverlays(server.frontend.overlays.all, 'search', operation, whole, (passed) =>
    searchDatabase(operation, superior, passed, method),
  );
}

/** Adds what the client receives, over all pages, to `found`. */
export function search(operation: Operation, request: SearchRequest, found: FoundEntry[]): OperationResult {
  const { server } = operation;
  const { frontend, config } = server;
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
  const selection = attributeSelectionOf(request.attributes, server.schema);
  if (request.scope === 'base' && (base === ROOT_DN || base === server.schemaDn)) {
    checkRestrictions(operation, frontend);
    if (base !== ROOT_DN)
      operation.requireKnown(
        new Unknown('The contents of the schema entry are not modelled. Ask about access to it.'),
      );
    searchRootDse(operation, request.filter, selection, found);
  } else {
    const defaultBase = lastSetting(config.global, 'defaultsearchbase')?.value;
    // slapd does not page a search whose own limit fits on one page.
    const pageSize =
      request.sizeLimit && request.sizeLimit <= (request.pageSize ?? 0) ? undefined : request.pageSize;
    searchDatabases(operation, base || (defaultBase ?? ROOT_DN), { ...request, pageSize }, selection, found);
  }
  return { result: RESULT.success, reason: `It returns ${countOf(found.length, 'entry', 'entries')}.` };
}
