import { memoize, valueAt } from '@/lib/base/memo';
import { allSettingsOf } from '@/lib/config/model/settings';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { SimulatedDatabase, SimulatedServer } from '../simulated-server';
import { Unknown } from '../truth';
import type { AccessRequest, TargetEntry } from './request';
import { RequesterIndex } from './requester-index';
import { type Candidate, CompiledRule } from './rule';
import { TargetIndex, narrowerByValue } from './target-index';

/** Trying so few rules costs less than looking them up. */
const FEW_RULES = 16;

function candidatesAmong(rules: readonly CompiledRule[], attribute: AttributeDescription): Candidate[] {
  return rules
    .map((rule) => ({ rule, byAttribute: rule.coversAttribute(attribute) }))
    .filter(({ byAttribute }) => byAttribute !== false);
}

/** The rules that decide for one database, in the order that slapd tries them. */
export class RuleList {
  readonly all: readonly CompiledRule[];
  /** How many are the database's own. The global ones follow. */
  readonly ownCount: number;
  /** The rules that can apply to an attribute, whatever the entry. */
  readonly forAttribute: (attribute: AttributeDescription) => readonly Candidate[];
  /** Whether any rule can treat two values of the attribute differently. */
  readonly dependsOnValue = memoize((attribute: AttributeDescription) =>
    this.forAttribute(attribute).some(
      ({ rule: { source } }) =>
        source.target.value || source.clauses.some(({ ownValueOnly }) => ownValueOnly),
    ),
  );
  readonly byRequester: RequesterIndex;
  private readonly server: SimulatedServer;
  private byTarget: TargetIndex | undefined;
  private readonly shortlists = memoize((rules: readonly CompiledRule[]) =>
    memoize((attribute: AttributeDescription) => candidatesAmong(rules, attribute)),
  );
  private readonly byValue = memoize((candidates: readonly Candidate[]) =>
    narrowerByValue(candidates, this.server.schema),
  );
  private readonly kinds = new Map<string, number>();
  /** The same small number for attributes that no rule tells apart, unless by their values. */
  readonly kindOf = memoize((attribute: AttributeDescription) => {
    const key = this.forAttribute(attribute).map(
      ({ rule, byAttribute }) => `${rule.place.position}${byAttribute === true ? '' : attribute.name}`,
    );
    return valueAt(this.kinds, key.join(), () => this.kinds.size);
  });

  constructor({ server, definition }: SimulatedDatabase) {
    const own = definition ? allSettingsOf(definition, 'access') : [];
    // cn=config without rules of its own is closed, whatever the global rules say.
    const global =
      definition?.type === 'config' && own.length === 0 ? [] : allSettingsOf(server.config.global, 'access');
    let followsPattern = false;
    this.ownCount = own.length;
    this.all = [...own, ...global].map(({ directive: { span }, value: rule }, position) => {
      const unreadable = rule
        ? undefined
        : new Unknown(`The rule on line ${server.config.locate(span).line} could not be read.`);
      const place = { position, isGlobal: position >= own.length, followsPattern, unreadable };
      followsPattern ||= rule?.target.dn?.style === 'regex';
      return new CompiledRule(rule ?? { span, targetSpan: span, target: {}, clauses: [] }, place, server);
    });
    this.server = server;
    this.forAttribute = memoize((attribute) => candidatesAmong(this.all, attribute));
    this.byRequester = new RequesterIndex(server);
  }

  /** Includes every rule that covers the entry, in order. Entries with the same rules mostly share one list. */
  forEntry(entry: TargetEntry): readonly CompiledRule[] {
    if (this.all.length <= FEW_RULES) return this.all;
    return (this.byTarget ??= new TargetIndex(this.all, this.server.schema)).rulesFor(entry);
  }

  /** Includes every rule that bears on the decision, in order. */
  forRequest(request: AccessRequest): readonly Candidate[] {
    const candidates = this.forAttribute(request.attribute);
    if (candidates.length <= FEW_RULES) return candidates;
    const shortlist = this.shortlists(this.forEntry(request.entry))(request.attribute);
    return this.byRequester.rulesAmong(this.byValue(shortlist)(request.value), request);
  }

  withAttribute(attribute: AttributeDescription): Candidate[] {
    return this.all.map((rule) => ({ rule, byAttribute: rule.coversAttribute(attribute) }));
  }
}
