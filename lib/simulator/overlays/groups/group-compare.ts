// Compares on dynamic groups and lists.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { holdsUrls } from '@/lib/config/grammars/access/group';
import { settingsOf } from '@/lib/config/model/settings';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import {
  type Entry,
  attributesUnder,
  findAttribute,
  hasNormalValue,
  hasObjectClass,
  listsObjectClass,
  normalValues,
} from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { testMemberUrls } from '../../access/groups';
import { whyOmitted } from '../../omitted-attributes';
import type { Operation, OperationResult } from '../../operations/operation';
import { RESULT } from '../../operations/result-codes';
import { searchInternally } from '../../operations/search/internal-search';
import { attributeSelectionOf } from '../../operations/search/visible';
import type { CompareRequest, Hook, OverlayInstance } from '../hooks';
import { readableValues } from '../own-requests';
import { entryBelow } from './group-context';
import type { ListExpander } from './list-expansion';
import { type ListLine, holdsDns, isWithinRestriction, shownAttribute } from './list-settings';

/** `isMissing` where slapd found no such group, or no such member. */
type GroupOutcome = OperationResult & { readonly isMissing?: boolean };

/** slapd uses the test that it has for `group=` in access rules, so no access is checked. */
export function compareWithUrls(
  operation: Operation,
  group: Entry | undefined,
  urlAttribute: AttributeDescription,
  { attribute, value }: CompareRequest,
): GroupOutcome {
  const { server } = operation;
  const urls = group && findAttribute(group, urlAttribute);
  const result = RESULT.compareFalse;
  if (!urls)
    return {
      result,
      isMissing: true,
      reason: `The overlay answers for ${attribute.name} from ${urlAttribute.name} alone, and this is no group that has it.`,
    };
  const outcome = holdsUrls(urlAttribute.type)
    ? operation.requireKnown(testMemberUrls(server, urls, String(value) as NormalDn))
    : hasNormalValue(urls, value, server.schema);
  if (outcome === 'no such entry') return { result, isMissing: true, reason: 'The value names no entry.' };
  if (outcome === 'broken filter')
    return { result: RESULT.other, reason: `A URL in ${urlAttribute.name} has a broken filter.` };
  return outcome
    ? { result: RESULT.compareTrue, reason: `The group's ${urlAttribute.name} takes in this entry.` }
    : {
        result,
        reason: `The group's ${urlAttribute.name} does not take in this entry. A URL counts only with a filter and without attributes.`,
      };
}

/** Puts an overlay's answer on the path. */
export function answerCompare(
  operation: Operation,
  instance: OverlayInstance,
  span: Span,
  { result, reason }: OperationResult,
): OperationResult {
  instance.explain(operation, 'info', `It answers the compare. ${reason}`, span);
  return { result, reason };
}

/** Passes on an outcome of the database as it came. */
export function unchanged(outcome: OperationResult): OperationResult {
  if (outcome.ended) throw outcome.ended;
  return outcome;
}

function compareWithList(
  operation: Operation,
  list: Entry,
  { attribute, value }: CompareRequest,
): OperationResult {
  const { schema } = operation.server;
  const held = attributesUnder(list, attribute);
  const isEqual = held.some((each) =>
    normalValues(each, schema).some((normal) =>
      each.description.type.equality?.matches?.(normal, value, schema),
    ),
  );
  if (isEqual) return { result: RESULT.compareTrue, reason: 'Once filled, the entry has this value.' };
  operation.requireKnown(whyOmitted(operation.server, attribute));
  return held.length > 0
    ? { result: RESULT.compareFalse, reason: 'Once filled, the entry has other values.' }
    : { result: RESULT.noSuchAttribute, reason: `Even once filled, the entry has no ${attribute.name}.` };
}

/** Here dgIdentity and dgAuthz count only as far as the requester may read them. */
function mayCompareGroup(operation: Operation, expander: ListExpander, group: Entry): boolean {
  return !!expander.asListIdentity(operation, group, (attribute) =>
    readableValues(operation.untraced(), group.normalDn, attribute),
  );
}

function compareWithGroup(
  operation: Operation,
  expander: ListExpander,
  line: ListLine,
  request: CompareRequest,
): GroupOutcome {
  const { config, schema } = operation.server;
  const entry = operation.lookUp(request.dn);
  if (entry && !mayCompareGroup(operation, expander, entry))
    expander.instance.refuse(
      operation,
      RESULT.inappropriateAuthentication,
      `The group's dgAuthz does not name the requester.`,
      line.span,
    );
  const isRevised = hasBehaviour(config.release, 'revisedDynlist');
  if (isRevised && entry && !findAttribute(entry, line.urlAttribute))
    return { result: RESULT.noSuchAttribute, reason: `The entry has no ${line.urlAttribute.name}.` };
  const isGroup = entry && (isRevised || listsObjectClass(entry, line.objectClass, schema));
  return compareWithUrls(operation, isGroup ? entry : undefined, line.urlAttribute, request);
}

/** Where a rule has just asked whether the requester is in the group, slapd repeats that answer for the value. */
function requireFreshAnswer(
  operation: Operation,
  expander: ListExpander,
  line: ListLine,
  request: CompareRequest,
  { result }: OperationResult,
): void {
  const { server, requester } = operation;
  const database = server.accessDatabaseOf(request.dn);
  if (requester.dn === ROOT_DN || operation.isRootOf(database)) return;
  const asking = [database, server.frontend]
    .flatMap(({ section }) => settingsOf(section, 'access'))
    .flatMap(({ value }) => value.clauses.flatMap(({ conditions }) => conditions))
    .find(
      (each) =>
        each.kind === 'group' &&
        each.objectClass === line.objectClass &&
        each.attribute === line.urlAttribute &&
        (typeof each.dn !== 'string' || each.dn === request.dn),
    );
  if (
    asking &&
    compareWithGroup(operation, expander, line, { ...request, value: requester.dn }).result !== result
  )
    expander.instance.giveUp(
      operation,
      'If this rule has just tested the requester against the group, slapd repeats that answer instead of testing the value.',
      asking.span,
    );
}

/** dynlist before 2.5: it has a say only where the database found no such value. */
export function compareAfterDatabase(expander: ListExpander): Hook<'compare'> {
  const { instance, lines } = expander;
  return (operation, request, next) => {
    const { server } = operation;
    const stored = operation.outcomeOf(() => next(request));
    if (stored.result !== RESULT.compareFalse && stored.result !== RESULT.noSuchAttribute)
      return unchanged(stored);
    const ofGroups = lines.find(({ members }) => members.some(({ member }) => member === request.attribute));
    if (ofGroups) {
      const outcome = compareWithGroup(operation, expander, ofGroups, request);
      requireFreshAnswer(operation, expander, ofGroups, request, outcome);
      return answerCompare(operation, instance, ofGroups.span, outcome);
    }
    const list = entryBelow(operation, instance, request.dn);
    const line = list && lines.find(({ objectClass }) => hasObjectClass(list, objectClass, server.schema));
    const searcher = line && expander.asListIdentity(operation, list);
    const superior = server.superiorOf(request.dn);
    if (!searcher || !superior) return unchanged(stored);
    const [filled] = searchInternally(searcher, superior, {
      base: request.dn,
      scope: 'base',
      filter: { kind: 'present', attribute: 'objectClass' },
      attributes: [request.attribute.name],
      level: 'compare',
    }).entries;
    const outcome = filled && compareWithList(operation, filled, request);
    return outcome && outcome.result !== RESULT.noSuchAttribute
      ? answerCompare(operation, instance, line.span, outcome)
      : unchanged(stored);
  };
}

/** dynlist since 2.5: it answers ahead of the database, and so of its access checks. */
export function compareBeforeDatabase(expander: ListExpander): Hook<'compare'> {
  const { instance, lines } = expander;
  return (operation, request, next) => {
    const { config, schema } = operation.server;
    const { attribute } = request;
    const isRevised = hasBehaviour(config.release, 'revisedDynlist');
    const entry = entryBelow(operation, instance, request.dn);
    const applies = (line: ListLine): boolean =>
      !!entry &&
      hasObjectClass(entry, line.objectClass, schema) &&
      isWithinRestriction(operation, line, entry);
    const answer = ({ span }: ListLine, outcome: OperationResult): OperationResult => {
      instance.explain(
        operation,
        'info',
        'It takes the compare before the database does, so no rule is asked for compare access to the entry.',
        span,
      );
      return answerCompare(operation, instance, span, outcome);
    };
    for (const line of holdsDns(attribute) ? lines : []) {
      const member = line.members.find((each) => shownAttribute(each) === attribute);
      if (!member || (isRevised && !applies(line))) continue;
      const outcome = compareWithGroup(operation, expander, line, request);
      return outcome.isMissing && member.staticClass ? next(request) : answer(line, outcome);
    }
    const line = lines.find(applies);
    const searcher = line && entry && expander.asListIdentity(operation, entry);
    if (!searcher) return next(request);
    const selection = attributeSelectionOf([attribute.name], schema);
    const asked = {
      selection,
      filtered: new Set([schema.builtIn('objectClass')]),
      isNeeded: isRevised || undefined,
    };
    return answer(line, compareWithList(operation, expander.expand(searcher, line, entry, asked), request));
  };
}
