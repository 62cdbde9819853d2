// Fills a dynamic list with what its URLs find.
import { countOf } from '@/lib/base/plural';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { type AuthzRule, parseAuthzRule } from '@/lib/ldap/authz-rule';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { type Attribute, type Entry, attributesUnder, normalValues } from '@/lib/ldap/entry';
import { type Filter, parseFilter } from '@/lib/ldap/filter/filter';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { ValueCheckState } from '../../access/value-check-state';
import { namesDn } from '../../identity/proxy';
import type { Operation } from '../../operations/operation';
import { searchInternally } from '../../operations/search/internal-search';
import { type AttributeSelection, attributeSelectionOf } from '../../operations/search/visible';
import type { ClientSearch, OverlayInstance } from '../hooks';
import { ComputedEntry } from './computed-entry';
import { RequesterMemory, requireFirstPage } from './group-context';
import { type ListLine, type ListUrl, copiesAttributes, listUrlsIn, shownAttribute } from './list-settings';

/** What the request asks of a list. */
export interface ListRequest {
  readonly selection: AttributeSelection;
  /** The attributes that the filter names, where dynlist looks at that. */
  readonly filtered: ReadonlySet<AttributeDescription>;
  /** Overrules what `selection` and `filtered` say about whether the list's attributes are needed. */
  readonly isNeeded?: boolean;
  /** Set where the inner searches run under the client's paging control. */
  readonly client?: ClientSearch;
}

/** The values of an attribute that matter to dynlist. */
export type ValueReader = (attribute: AttributeDescription) => readonly Value[];

/** In a compare, every check of the inner searches is for `compare`. */
export function levelFor(operation: Operation, level: 'search' | 'read'): 'search' | 'read' | 'compare' {
  return operation.requester.operation === 'compare' ? 'compare' : level;
}

export class ListExpander {
  private readonly knowsGroups: boolean;
  private readonly foundByUrl: RequesterMemory<readonly Entry[]>;
  private readonly running = new Set<string>();

  constructor(
    readonly instance: OverlayInstance,
    readonly lines: readonly ListLine[],
  ) {
    const { server } = instance.database;
    this.knowsGroups = hasBehaviour(server.config.release, 'dynlistKnowsGroups');
    this.foundByUrl = new RequesterMemory(server);
  }

  /** The operation as the list's dgIdentity, if it has one. Undefined if its dgAuthz does not name the requester. */
  asListIdentity(operation: Operation, list: Entry, read = this.storedValues(list)): Operation | undefined {
    const { server, requester } = operation;
    const valuesOf = (name: string): readonly Value[] => {
      const attribute = server.schema.describe(name);
      return attribute ? read(attribute) : [];
    };
    const [dn] = valuesOf('dgIdentity') as NormalDn[];
    if (dn === undefined) return operation;
    const isFree = dn === ROOT_DN || operation.isRootOf(server.accessDatabaseOf(list.normalDn));
    const rules = isFree
      ? []
      : valuesOf('dgAuthz').map((text) => parseAuthzRule(String(text), server.schema));
    if (
      rules.length === 0 ||
      rules.some((rule) => rule.ok && this.namesRequester(operation, list, rule.value))
    )
      return operation.actingAs({ ...requester, dn, isPrivileged: undefined });
    this.instance.explain(
      operation,
      'info',
      `The dgAuthz of ${list.dn} does not name ${requester.dn || 'anonymous'}, so its URLs are not searched.`,
    );
    return undefined;
  }

  expand(operation: Operation, line: ListLine, list: Entry, request: ListRequest): Entry {
    const { server } = operation;
    const { selection, filtered } = request;
    const [urls] = attributesUnder(list, line.urlAttribute);
    const shown = line.members.map(shownAttribute);
    const isNeeded =
      request.isNeeded ??
      shown.some((each) => selection.allUser || selection.includes(each) || filtered.has(each));
    const searcher = urls && (isNeeded || shown.length === 0) && this.asListIdentity(operation, list);
    if (!searcher) return list;
    requireFirstPage(operation, this.instance, request);
    const computed = new ComputedEntry(list, server.schema);
    const untraced = searcher.untraced();
    const count = this.withoutLoop(searcher, line, list, () =>
      listUrlsIn(urls, server).reduce(
        (sum, url) => sum + this.addFound(untraced, line, url, request, computed),
        0,
      ),
    );
    const expanded = computed.entry;
    const who =
      searcher === operation
        ? "the requester's rights"
        : `the rights of its dgIdentity, ${searcher.requester.dn || 'anonymous'}`;
    this.explainExpansion(
      operation,
      line,
      `It searches the URLs of ${list.dn} with ${who}, and fills it from ${countOf(count, 'entry', 'entries')}.`,
    );
    return expanded;
  }

  private namesRequester(operation: Operation, list: Entry, rule: AuthzRule): boolean {
    const { server, requester } = operation;
    const searched = rule.kind === 'group' ? rule.dn : rule.kind === 'search' && rule.base;
    if (searched && server.superiorOf(searched.normal) === server.superiorOf(list.normalDn))
      this.instance.giveUp(
        operation,
        `The dgAuthz of ${list.dn} searches the database that slapd is reading already, on which it may abort.`,
      );
    return namesDn(operation.untraced(), rule, requester.dn);
  }

  /** A search may pass thousands of lists, so the path names only the first few. */
  private explainExpansion(operation: Operation, { span }: ListLine, reason: string): void {
    const earlier = operation.trace?.steps.filter(
      (step) => step.kind === 'overlay' && step.reason?.startsWith('It searches the URLs'),
    );
    if (earlier)
      this.instance.explain(
        operation,
        'info',
        earlier.length < 3 ? reason : 'It fills more lists in the same way.',
        span,
      );
  }

  private withoutLoop<T>(searcher: Operation, line: ListLine, list: Entry, search: () => T): T {
    const key = `${searcher.requester.dn} ${this.lines.indexOf(line)} ${list.normalDn}`;
    if (this.running.has(key))
      this.instance.giveUp(
        searcher,
        `Filling ${list.dn} needs that same list filled, and slapd may crash on such a loop.`,
        line.span,
      );
    this.running.add(key);
    try {
      return search();
    } finally {
      this.running.delete(key);
    }
  }

  private storedValues(list: Entry): ValueReader {
    return (attribute) => {
      const [held] = attributesUnder(list, attribute);
      return held ? normalValues(held, this.instance.database.server.schema) : [];
    };
  }

  /** Returns how many entries gave something. */
  private addFound(
    searcher: Operation,
    line: ListLine,
    url: ListUrl,
    request: ListRequest,
    computed: ComputedEntry,
  ): number {
    if (copiesAttributes(line)) {
      const selection = this.selectionFor(line, url, request);
      const found = selection ? this.search(searcher, line, url, selection) : [];
      if (selection)
        for (const entry of found) this.copyAttributes(searcher, line, entry, selection, computed);
      return found.length;
    }
    // slapd lists DNs only for a line with one attribute.
    const [only, ...others] = line.members;
    if (!only || others.length > 0 || (this.knowsGroups && url.attributes.length > 0)) return 0;
    const found = this.foundByUrl.recall(searcher, `${this.lines.indexOf(line)} ${url.text}`, () =>
      this.search(searcher, line, url),
    );
    for (const { dn, normalDn } of found) computed.add(only.member, dn, normalDn);
    return found.length;
  }

  /** Of the attributes that a URL names, those that the request could need. Undefined if none is left. */
  private selectionFor(
    { members }: ListLine,
    url: ListUrl,
    { selection, filtered }: ListRequest,
  ): AttributeSelection | undefined {
    if (url.attributes.length === 0) return selection;
    const { schema } = this.instance.database.server;
    const names = url.attributes.filter((name) => {
      const attribute = schema.describe(name);
      if (!attribute || filtered.has(attribute)) return true;
      if (attribute.type.operational) return selection.allOperational;
      return selection.includes(attribute) || members.some(({ member }) => member === attribute);
    });
    return names.length > 0 ? attributeSelectionOf(names, schema) : undefined;
  }

  /** slapd keeps other lists out of a list, though since 2.5 not where a URL has a filter and no attributes. */
  private filterFor(line: ListLine, { filter, filterText, attributes }: ListUrl): Filter | undefined {
    if (filterText !== undefined && this.knowsGroups && attributes.length === 0) return filter;
    // 2.4 takes the class from the first line.
    const { objectClass } = (filterText !== undefined && !this.knowsGroups && this.lines[0]) || line;
    const noList = `(!(objectClass=${objectClass.name}))`;
    const own = filterText?.startsWith('(') ? filterText : `(${filterText})`;
    const whole = parseFilter(filterText === undefined ? noList : `(&${noList}${own})`);
    return whole.ok ? whole.value : undefined;
  }

  /** The entries that the URL finds and the searcher may read. */
  private search(
    searcher: Operation,
    line: ListLine,
    url: ListUrl,
    attributes?: AttributeSelection,
  ): Entry[] {
    const { server } = searcher;
    const { base, scope } = url;
    const [superior, filter] = [server.superiorOf(base), this.filterFor(line, url)];
    if (!superior || !filter) return [];
    const search = { base, scope, filter, attributes, managesDsaIt: this.knowsGroups, isOrdered: true };
    const level = levelFor(searcher, 'read');
    return searchInternally(searcher, superior, {
      ...search,
      level: levelFor(searcher, 'search'),
    }).entries.filter((entry) =>
      searcher.hasAccess({
        database: server.accessDatabaseOf(entry.normalDn),
        entry,
        attribute: 'entry',
        level,
      }),
    );
  }

  private copyAttributes(
    searcher: Operation,
    { members }: ListLine,
    entry: Entry,
    selection: AttributeSelection,
    computed: ComputedEntry,
  ): void {
    const { schema } = searcher.server;
    const database = searcher.server.accessDatabaseOf(entry.normalDn);
    const check = { database, entry, level: levelFor(searcher, 'read'), run: new ValueCheckState(database) };
    for (const held of entry.attributes) {
      const { description: attribute } = held;
      if (!selection.includes(attribute) || (attribute.type.singleValue && computed.holds(attribute)))
        continue;
      const normal = normalValues(held, schema);
      const isKept = held.values.map(
        (value, at) =>
          !(attribute.name === 'objectClass' && schema.objectClass(String(value))?.kind === 'structural') &&
          searcher.hasAccess({ ...check, attribute, value: normal[at] }),
      );
      const kept = (values: readonly Value[]): Value[] => values.filter((_, at) => isKept[at]);
      const readable: Attribute = { description: attribute, values: kept(held.values), normal: kept(normal) };
      computed.addAll(members.find(({ member }) => member === attribute)?.mapped ?? attribute, readable);
    }
  }
}
