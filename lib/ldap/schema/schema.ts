import { findMatchingRule, inRelease, MATCHING_RULES } from '../matching/rules';
import { SYNTAXES, unimplementedSyntax } from '../matching/syntaxes';
import { failed, type Parsed } from '../parsed';
import { resolveAttributeType, unknownAttributeType } from './attribute-type';
import { parseDefinition, type Definition, type DefinitionKind } from './definition';
import { DESCRIPTION_PATTERN, describeWithOptions, descriptionOf, isOptionOf } from './description';
import { resolveContentRule, resolveObjectClass } from './object-class';
import { Registry } from './registry';
import { Resolver } from './resolver';
import type {
  AttributeDescription,
  AttributeType,
  ContentRule,
  MatchingRule,
  ObjectClass,
  SchemaProblem,
  Syntax,
} from './types';
export type { AttributeDescription, AttributeType, MatchingRule, ObjectClass, SchemaProblem, Syntax };

const DEFAULT_OPTIONS = ['lang-'];
const MAX_CACHED_SCHEMAS = 64;
const MAX_CACHE_KEY_LENGTH = 1000;
const shippedCache = new Map<string, { schema: Schema; problems: readonly SchemaProblem[] }>();

function problemIn(text: string, kind: SchemaProblem['kind'], message: string): SchemaProblem {
  return { kind, message, start: 0, end: text.length };
}

/**
 * The schema as slapd builds it, one definition after another. Start from `createSchema()`.
 * Each `add…` returns what slapd would refuse. A faulty definition is still kept as far as it was read,
 * so that one mistake gives one error.
 */
export class Schema {
  /** Where the next definitions stand, such as "in the schema core". A later duplicate's message names it. */
  origin: string | undefined;
  private readonly types = new Registry<AttributeType>();
  private readonly classes = new Registry<ObjectClass>();
  private readonly rules = new Registry<ContentRule>();
  private syntaxesByOid = new Map<string, Syntax>(SYNTAXES);
  private release: string | undefined;
  private missingSyntaxes: readonly string[] = [];
  private macros = new Map<string, string>();
  private options: string[] | undefined;
  private readonly described = new Map<string, AttributeDescription>();
  /** The cache key: the shipped sets that were added, in order. Undefined once anything else was added. */
  private cacheKey: string | undefined = '';

  /** A copy of `base`, or an empty schema. */
  constructor(base?: Schema) {
    if (base) this.copyFrom(base);
  }

  get attributeTypes(): readonly AttributeType[] {
    return this.types.all;
  }

  get objectClasses(): readonly ObjectClass[] {
    return this.classes.all;
  }

  get contentRules(): readonly ContentRule[] {
    return this.rules.all;
  }

  get matchingRules(): readonly MatchingRule[] {
    return MATCHING_RULES.flatMap((rule) => this.matchingRule(rule.oid) ?? []);
  }

  get syntaxes(): readonly Syntax[] {
    return [...this.syntaxesByOid.values()];
  }

  get oidMacros(): ReadonlyMap<string, string> {
    return this.macros;
  }

  get attributeOptions(): readonly string[] {
    return this.options ?? DEFAULT_OPTIONS;
  }

  attributeType(nameOrOid: string): AttributeType | undefined {
    return this.types.get(nameOrOid);
  }

  objectClass(nameOrOid: string): ObjectClass | undefined {
    return this.classes.get(nameOrOid);
  }

  contentRule(structuralClass: ObjectClass): ContentRule | undefined {
    return this.rules.get(structuralClass.oid);
  }

  matchingRule(nameOrOid: string): MatchingRule | undefined {
    const rule = findMatchingRule(nameOrOid);
    return rule && !this.missingSyntaxes.includes(rule.syntax.oid)
      ? inRelease(rule, this.release)
      : undefined;
  }

  syntax(oid: string): Syntax | undefined {
    return this.syntaxesByOid.get(oid);
  }

  /** Resolves `macro` or `macro:1.2`. Text that starts with a digit is an OID already. */
  expandOid(text: string): string | undefined {
    if (/^\d/.test(text)) return text;
    const colon = text.indexOf(':');
    const base = colon < 0 ? undefined : this.macros.get(text.slice(0, colon));
    return base === undefined ? this.macros.get(text) : `${base}.${text.slice(colon + 1)}`;
  }

  describe(text: string): AttributeDescription | undefined {
    const known = this.described.get(text);
    if (known) return known;
    const description = this.parseDescription(text);
    if (description.ok) this.described.set(text, description.value);
    return description.ok ? description.value : undefined;
  }

  /** `describe`, with the reason where slapd would refuse the text. */
  parseDescription(text: string): Parsed<AttributeDescription> {
    const [name = ''] = text.split(';', 1);
    const type = this.attributeType(name);
    if (!type) return failed(`The schema has no attribute \`${name}\`.`, 0, name.length);
    return describeWithOptions(text, type, this.attributeOptions);
  }

  /** `describe` for data: takes any option, and marks a type that the schema lacks as `unknown`. */
  describeLoosely(text: string): AttributeDescription | undefined {
    const known = this.describe(text);
    if (known || !DESCRIPTION_PATTERN.test(text.replaceAll('_', '-'))) return known;
    const [name = '', ...options] = text.split(';');
    return descriptionOf(this.attributeType(name) ?? unknownAttributeType(name), options);
  }

  /** For the attributes that slapd itself defines, such as `objectClass` and `entry`. */
  builtIn(name: string): AttributeDescription {
    const description = this.describe(name);
    if (!description) throw new Error(`\`${name}\` is not part of the operational schema.`);
    return description;
  }

  addAttributeType(text: string): SchemaProblem[] {
    return this.add('attributetype', parseDefinition(text, 'attributetype'));
  }

  addObjectClass(text: string): SchemaProblem[] {
    return this.add('objectclass', parseDefinition(text, 'objectclass'));
  }

  addContentRule(text: string): SchemaProblem[] {
    return this.add('ditcontentrule', parseDefinition(text, 'ditcontentrule'));
  }

  addSyntax(text: string): SchemaProblem[] {
    return this.add('ldapsyntax', parseDefinition(text, 'ldapsyntax'));
  }

  add(kind: DefinitionKind, definition: Definition, isSystem = false): SchemaProblem[] {
    this.cacheKey = undefined;
    const { origin } = this;
    const resolver = new Resolver(definition, this, isSystem);
    if (definition.oid) {
      if (kind === 'attributetype') this.types.add(resolveAttributeType(resolver), resolver, origin);
      else if (kind === 'objectclass') this.classes.add(resolveObjectClass(resolver), resolver, origin);
      else if (kind === 'ditcontentrule') this.rules.add(resolveContentRule(resolver), resolver, origin);
      else this.defineSyntax(definition.oid.text, resolver);
    }
    return definition.problem ? [definition.problem] : resolver.problems;
  }

  /** Limits the schema to one release, which lacks these syntaxes and therefore their matching rules. */
  limitTo(release: string, missingSyntaxes: readonly string[]): void {
    this.cacheKey = undefined;
    this.release = release;
    this.missingSyntaxes = missingSyntaxes;
    for (const oid of missingSyntaxes) this.syntaxesByOid.delete(oid);
  }

  /** Offsets in the problems are into `oid`. */
  addObjectIdentifier(name: string, oid: string): SchemaProblem[] {
    this.cacheKey = undefined;
    const expanded = this.expandOid(oid);
    if (expanded === undefined) {
      const problem = problemIn(
        oid,
        'unknown-name',
        `\`${oid}\` is neither an OID nor a macro defined before this point.`,
      );
      return [{ ...problem, missing: 'OID macro' }];
    }
    const existing = this.expandOid(name);
    if (existing === undefined) this.macros.set(name, expanded);
    else if (existing !== expanded)
      return [problemIn(oid, 'duplicate', `\`${name}\` already stands for ${existing}.`)];
    return [];
  }

  /** One word of `attributeoptions`. The first call, even without a word, drops the default `lang-`. */
  addAttributeOption(word?: string): SchemaProblem[] {
    this.cacheKey = undefined;
    this.options ??= [];
    this.described.clear();
    if (word === undefined) return [];
    const option = word.toLowerCase();
    if (!/^(?=.)[a-z0-9-]*=?$/.test(option)) {
      return [problemIn(word, 'malformed', 'An option holds only letters, digits and hyphens.')];
    }
    const clash = ['binary', ...this.options].find(
      (defined) => isOptionOf(defined, option) || (defined !== 'binary' && isOptionOf(option, defined)),
    );
    if (clash) return [problemIn(word, 'duplicate', `\`${word}\` overlaps the option \`${clash}\`.`)];
    this.options.push(option);
    return [];
  }

  /**
   * Adds a shipped set of definitions, which `name` must identify. The result is cached, since most files start
   * with the same few sets and are checked again at each keystroke.
   */
  addShipped(name: string, addAll: () => readonly SchemaProblem[]): readonly SchemaProblem[] {
    if (this.cacheKey === undefined || this.cacheKey.length > MAX_CACHE_KEY_LENGTH) {
      this.cacheKey = undefined;
      return addAll();
    }
    const cacheKey = `${this.cacheKey}/${name}`;
    const known = shippedCache.get(cacheKey);
    if (known) {
      this.copyFrom(known.schema);
      return known.problems;
    }
    const problems = addAll();
    this.cacheKey = cacheKey;
    if (shippedCache.size >= MAX_CACHED_SCHEMAS) shippedCache.clear();
    shippedCache.set(cacheKey, { schema: new Schema(this), problems });
    return problems;
  }

  /** If true, entries and descriptions made with either schema are valid with the other. */
  isSameAs(other: Schema): boolean {
    return (
      this.types.isSameAs(other.types) &&
      this.classes.isSameAs(other.classes) &&
      this.rules.isSameAs(other.rules) &&
      this.attributeOptions.join() === other.attributeOptions.join()
    );
  }

  private copyFrom(other: Schema): void {
    this.types.copyFrom(other.types);
    this.classes.copyFrom(other.classes);
    this.rules.copyFrom(other.rules);
    this.syntaxesByOid = new Map(other.syntaxesByOid);
    this.release = other.release;
    this.missingSyntaxes = other.missingSyntaxes;
    this.macros = new Map(other.macros);
    this.options = other.options && [...other.options];
    this.cacheKey = other.cacheKey;
  }

  private defineSyntax(oid: string, resolver: Resolver): void {
    const [token, extra] = resolver.values('X-SUBST');
    if (resolver.has('X-SUBST') && (!token || extra)) {
      resolver.refuse(resolver.keyword('X-SUBST'), 'X-SUBST names exactly one syntax.');
    }
    const substitute = token && resolver.require(this.syntax(token.text), 'syntax', token);
    const name = resolver.values('DESC')[0]?.text ?? oid;
    if (this.syntaxesByOid.has(oid))
      resolver.refuse(undefined, `The syntax ${oid} is already defined.`, 'duplicate');
    else if (!substitute) this.syntaxesByOid.set(oid, unimplementedSyntax(oid, name));
    else this.syntaxesByOid.set(oid, { ...substitute, oid, name: `${name}, as ${substitute.name}` });
  }
}
