// The rules that give a client what it needs. They repeat the existing ones for it alone, in their order and cut down
// to its needs, so it can gain nothing by them, whatever the directory comes to hold.
import { READ_LEVEL, ALL_PRIVILEGES } from '@/lib/config/grammars/access/privileges';
import type { AccessTarget } from '@/lib/config/grammars/access/types';
import { type RuleWords, ruleWordsOf } from '@/lib/config/setting-edits';
import type { Scope } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { type Filter, formatFilter } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import { type AttributeDescription, isSubtype } from '@/lib/ldap/schema/types';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import {
  type ScopeSelector,
  dnCovers,
  enclosingScope,
  scopeCovers,
  scopesOverlap,
} from '../reachability/relations';
import { EVERYTHING, type NeedGroup } from './needs';
import { type Client, DENIAL, type OwnClause, clauseWords, ownClauses } from './own-clauses';

export const SCOPE_STYLES: Readonly<Record<Scope, readonly [word: string, matchingRule: string]>> = {
  base: ['dn.base', 'distinguishedNameMatch'],
  one: ['dn.onelevel', 'dnOneLevelMatch'],
  sub: ['dn.subtree', 'dnSubtreeMatch'],
  children: ['dn.children', 'dnSubordinateMatch'],
};

const OTHERS_PASS = ['*', 'break'];
const DEFAULT_RULE: RuleWords = { target: ['*'], clauses: [['*', 'read']] };

interface OwnRule {
  /** Its place among the rules that it repeats. */
  readonly position: number;
  readonly target: readonly string[];
  readonly clauses: readonly OwnClause[];
}

const grants = ({ clauses }: OwnRule): boolean => clauses.some(({ grant }) => grant.adds !== 0);

function attributeWords(attributes: NeedGroup['attributes']): string[] {
  return attributes ? [`attrs=${attributes.map(({ name }) => name).join(',')}`] : [];
}

function filterWords(...parts: (Filter | false | undefined)[]): string[] {
  const [filter, ...more] = parts.filter((part) => !!part);
  return filter
    ? [`filter=${formatFilter(more.length > 0 ? { kind: 'and', filters: [filter, ...more] } : filter)}`]
    : [];
}

/** Of the needed attributes and their subtypes, those that a rule covers. */
function coveredAttributes(
  rule: CompiledRule,
  needed: readonly AttributeDescription[],
): AttributeDescription[] {
  const subtypes = (rule.source.target.attributes?.selectors ?? []).flatMap((selector) =>
    selector.kind === 'attribute' && needed.some((each) => isSubtype(selector.attribute, each))
      ? selector.attribute
      : [],
  );
  return [...new Set([...needed.filter((each) => rule.coversAttribute(each) !== false), ...subtypes])];
}

export class RuleWriter {
  constructor(
    private readonly database: SimulatedDatabase,
    private readonly client: Client,
  ) {}

  /** Whether the existing rules give the client anything here. */
  get hasAccess(): boolean {
    return this.repeated(EVERYTHING).length > 0;
  }

  reaches({ region }: NeedGroup): boolean {
    return this.suffixes.some((suffix) => scopesOverlap(suffix, region));
  }

  /** With `isGranted`, the needs are met whatever the existing rules say. */
  rulesFor(needs: readonly NeedGroup[], isGranted: boolean): RuleWords[] {
    const own = needs
      .filter((need) => this.reaches(need))
      .flatMap((need) => (isGranted ? this.granting(need, need.privileges) : this.repeated(need)))
      .sort((a, b) => a.position - b.position);
    if (own.length === 0 && !this.hasAccess) return [];
    const rules = [...own, { target: [], clauses: [DENIAL] }].map(({ target, clauses }) => ({
      target: target.length > 0 ? target : ['*'],
      clauses: [...clauses.map((clause) => clauseWords(clause, this.client)), OTHERS_PASS],
    }));
    const distinct = [...new Map(rules.map((rule) => [JSON.stringify(rule), rule])).values()];
    // Any rule ends slapd's default, by which everybody reads.
    return this.database.rules.all.length === 0 ? [...distinct, DEFAULT_RULE] : distinct;
  }

  private get suffixes(): ScopeSelector[] {
    return this.database.suffixes.map((dn) => ({ style: 'sub', dn }));
  }

  private regionWords(region: ScopeSelector): string[] {
    if (this.suffixes.every((suffix) => scopeCovers(region, suffix) && suffix.dn !== region.dn)) return [];
    return [
      `${SCOPE_STYLES[region.style][0]}=${this.database.server.dataset.get(region.dn)?.dn ?? region.dn}`,
    ];
  }

  private granting({ region, classes, attributes }: NeedGroup, privileges: number): OwnRule[] {
    const target = [...this.regionWords(region), ...filterWords(classes), ...attributeWords(attributes)];
    const grant = { adds: privileges, removes: DENIAL.grant.removes & ~privileges };
    return privileges ? [{ position: 0, target, clauses: [{ ...DENIAL, grant }] }] : [];
  }

  private wordsOf({ source }: CompiledRule): RuleWords {
    return ruleWordsOf(this.database.server.config, source);
  }

  private coversRegion({ dn }: AccessTarget, region: ScopeSelector): boolean {
    const { schema } = this.database.server;
    const isWhole = !!dn && this.suffixes.every((suffix) => dnCovers(dn, suffix, schema));
    return !dn || isWhole || dnCovers(dn, region, schema);
  }

  /** The entries that both the rule and the need cover, as a `dn=` word and maybe a filter. */
  private commonEntries(
    rule: CompiledRule,
    region: ScopeSelector,
    clauses: readonly OwnClause[],
  ): [string[], Filter?] {
    const { target } = rule.source;
    const written = this.wordsOf(rule).target.filter((word) => /^dn\b/i.test(word));
    if (this.coversRegion(target, region) && !clauses.some(({ usesCaptures }) => usesCaptures))
      return [this.regionWords(region)];
    const isWithin = !!target.dn && dnCovers(region, target.dn, this.database.server.schema);
    if (isWithin || this.regionWords(region).length === 0) return [written];
    const byRule = SCOPE_STYLES[region.style][1];
    return [
      written,
      { kind: 'extensible', attribute: 'entryDN', rule: byRule, dnAttributes: false, value: region.dn },
    ];
  }

  private repeated(need: NeedGroup): OwnRule[] {
    const { server, rules } = this.database;
    const { region, classes, privileges } = need;
    if (rules.all.length === 0) return this.granting(need, privileges & READ_LEVEL);
    const isOfClasses = classes && compileFilter(classes, server.schema);
    const inRegion = (): Entry[] =>
      server.dataset.walk(region.dn, region.style).filter((entry) => !isOfClasses || isOfClasses(entry));
    const own: OwnRule[] = [];
    let open = need.attributes;
    for (const rule of rules.all) {
      const { target } = rule.source;
      const scope = target.dn && enclosingScope(target.dn, server.schema);
      const attributes = open && coveredAttributes(rule, open);
      const isApart = scope
        ? ![[region], this.suffixes].every((list) => list.some((each) => scopesOverlap(scope, each)))
        : false;
      if (attributes?.length === 0 || isApart) continue;
      const words = this.wordsOf(rule);
      const entries = (): Entry[] => inRegion().filter((entry) => rule.coversEntry(entry) !== false);
      const everywhere = (): Entry[] =>
        server.dataset.entries.filter((entry) => rule.coversEntry(entry) !== false);
      const attribute = attributes?.[0] ?? server.schema.builtIn('entry');
      const clauses = ownClauses(rule, words.clauses, this.client, privileges, attribute, entries);
      if (
        clauses.every(({ grant, control }) => control === 'break' && grant.adds === 0 && grant.removes === 0)
      )
        continue;
      const [dn, within] = this.commonEntries(rule, region, clauses);
      const named = attributes
        ? attributeWords(attributes)
        : words.target.filter((word) => /^attrs?=/i.test(word));
      const rest = words.target.filter((word) => !/^(?:\*$|dn\b|filter=|attrs?=)/i.test(word));
      const onlyDenies = ownClauses(
        rule,
        words.clauses,
        this.client,
        ALL_PRIVILEGES,
        attribute,
        everywhere,
      ).every(({ grant, control }) => grant.adds === 0 && control === 'stop');
      own.push({
        position: rule.place.position,
        // A rule that gives the client nothing at all is repeated as it is, once for all needs.
        target: onlyDenies
          ? words.target
          : [...dn, ...filterWords(target.filter?.filter, classes, within), ...named, ...rest],
        clauses,
      });
      const endsAll = this.coversRegion(target, region) && !target.filter && rest.length === 0;
      if (!endsAll || clauses.some(({ control }) => control === 'break')) continue;
      if (!target.attributes) break;
      open = open?.filter((each) => rule.coversAttribute(each) !== true);
    }
    // The last rule denies all the rest anyway.
    return own.slice(0, own.findLastIndex(grants) + 1);
  }
}
