import { holdsDns } from '@/lib/config/grammars/access/group';
import type { AccessClause, AccessRule } from '@/lib/config/grammars/access/types';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { SimulatedServer } from '../simulated-server';
import type { Truth, Unknown } from '../truth';
import { type CompiledCondition, compileCondition } from './conditions';
import { TemplateExpander } from './expansion';
import type { AccessRequest, TargetEntry } from './request';
import {
  type EntryTests,
  compileEntryTests,
  selectsAttribute,
  selectsOperation,
  selectsValue,
} from './target';

export type TargetPart = 'dn' | 'attributes' | 'value' | 'filter' | 'operation';

export class CompiledClause {
  readonly conditions: readonly CompiledCondition[];
  readonly isDynamic: boolean;

  constructor(
    readonly source: AccessClause,
    /** Its place in the rule. */
    readonly position: number,
    server: SimulatedServer,
    expansion: TemplateExpander,
  ) {
    const context = { server, expansion, ownValueOnly: source.ownValueOnly };
    this.conditions = source.conditions.map((condition) => compileCondition(condition, context));
    this.isDynamic = source.conditions.some(({ kind }) => kind === 'dynacl');
  }

  appliesToValue({ requester, attribute, value, isSample }: AccessRequest): boolean {
    return (
      !this.source.ownValueOnly ||
      (value === requester.dn && !isSample && value !== ROOT_DN && holdsDns(attribute.type))
    );
  }

  matches(request: AccessRequest): Truth {
    if (!this.appliesToValue(request)) return false;
    let result: Truth = true;
    for (const { test } of this.conditions) {
      const truth = test(request);
      if (truth === false) return false;
      if (result === true) result = truth;
    }
    return result;
  }
}

interface RulePlace {
  /** Its index among one database's rules: its own, then the global ones. */
  readonly position: number;
  readonly isGlobal: boolean;
  readonly followsPattern: boolean;
  /** Set for a rule that could not be read, and that may therefore apply to anything. */
  readonly unreadable?: Unknown;
}

/** An access rule, ready to evaluate. Its parts are compiled on first use, so a long list loads quickly. */
export class CompiledRule {
  private compiledClauses: readonly CompiledClause[] | undefined;
  private entryTests: EntryTests | undefined;

  constructor(
    readonly source: AccessRule,
    readonly place: RulePlace,
    private readonly server: SimulatedServer,
  ) {}

  get clauses(): readonly CompiledClause[] {
    if (this.compiledClauses) return this.compiledClauses;
    const expansion = new TemplateExpander(
      this.source.target,
      this.place.followsPattern,
      this.server.dataset.loaded,
    );
    return (this.compiledClauses = this.source.clauses.map(
      (clause, position) => new CompiledClause(clause, position, this.server, expansion),
    ));
  }

  private get tests(): EntryTests {
    return (this.entryTests ??= compileEntryTests(this.source.target, this.server));
  }

  coversAttribute(attribute: AttributeDescription): Truth {
    const { attributes } = this.source.target;
    return this.place.unreadable ?? (!attributes || selectsAttribute(attributes.selectors, attribute));
  }

  /** Without regard to its filter. */
  coversDn(dn: NormalDn): Truth {
    return this.tests.dn?.(dn) ?? true;
  }

  coversEntry(entry: TargetEntry): Truth {
    const { filter } = this.tests;
    const byDn = this.coversDn(entry.normalDn);
    const byFilter = byDn !== false && (filter ? filter(entry) : true);
    return byFilter === true ? byDn : byFilter;
  }

  /** Whether the rule applies, or else the first part that rules it out. `byAttribute` is `coversAttribute`'s answer. */
  applies(request: AccessRequest, byAttribute: Truth): true | TargetPart | Unknown {
    const { target } = this.source;
    const { filter } = this.tests;
    const byDn = this.coversDn(request.entry.normalDn);
    if (byDn === false) return 'dn';
    if (byAttribute === false) return 'attributes';
    const byValue = target.value ? selectsValue(target.value, request.value, this.server.schema) : true;
    if (byValue === false) return 'value';
    const byFilter = filter ? filter(request.entry) : true;
    if (byFilter === false) return 'filter';
    const byOperation = selectsOperation(target, request.requester);
    if (byOperation === false) return 'operation';
    return byDn !== true
      ? byDn
      : byAttribute !== true
        ? byAttribute
        : byValue !== true
          ? byValue
          : byFilter !== true
            ? byFilter
            : byOperation;
  }
}

/** A rule, with its answer on the attribute that is asked about. */
export interface Candidate {
  readonly rule: CompiledRule;
  readonly byAttribute: Truth;
}
