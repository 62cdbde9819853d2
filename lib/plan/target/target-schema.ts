// The modules and schemas that a server should have. A running slapd can remove almost none of them.
import { valueAt } from '@/lib/base/memo';
import { bareModuleName, isBuiltIntoSlapd } from '@/lib/config/catalog/modules';
import { type ConfigValue, valueText } from '@/lib/config/meaning/values';
import type { Schema } from '@/lib/ldap/schema/schema';
import {
  type SchemaDefinition,
  definesTheSame,
  definitionsOf,
  isStandardSchema,
  pairDefinitions,
} from '../model/definitions';
import { ConfigNode } from '../model/tree';
import { isAddOnly } from '../steps/flags';

export function moduleName(item: ConfigValue): string {
  return bareModuleName(valueText(item).replaceAll('"', '').trim().split(/\s/)[0] ?? '');
}

export function loadedModules(root: ConfigNode): string[] {
  return root.childrenOf('modules').flatMap((node) => node.items('olcModuleLoad').map(moduleName));
}

function pathOf(node: ConfigNode): string | undefined {
  return node.texts('olcModulePath')[0]?.replaceAll('"', '').replace(/\/$/, '');
}

/** Adds to `target` the modules that only `wanted` loads. Returns a leftover for each module that cannot be unloaded. */
export function mergeModules(target: ConfigNode, wanted: ConfigNode): string[] {
  const present = new Set(loadedModules(target));
  for (const node of wanted.childrenOf('modules')) {
    const missing = node
      .items('olcModuleLoad')
      .filter(
        (item) => !present.has(moduleName(item)) && !isBuiltIntoSlapd(moduleName(item), target.release),
      );
    if (missing.length === 0) continue;
    const path = pathOf(node);
    let entry = target.childrenOf('modules').findLast((each) => path === undefined || pathOf(each) === path);
    if (!entry) {
      entry = Object.assign(node.copy(), { origin: undefined });
      entry.set('olcModuleLoad', []);
      const isFirst = target.childrenOf('modules').length === 0;
      target.insert(entry);
      if (isFirst) target.children.unshift(...target.children.splice(-1));
    }
    entry.set('olcModuleLoad', [...entry.items('olcModuleLoad'), ...missing]);
  }
  const kept = new Set(loadedModules(wanted));
  return [...present]
    .filter((name) => !kept.has(name) && !isBuiltIntoSlapd(name, target.release))
    .map((name) => `The module ${name} stays loaded: a running slapd cannot unload one.`);
}

export interface SchemaSide {
  readonly root: ConfigNode;
  readonly schema: Schema;
  /** Shipped schemas whose files were not at hand. A site may have edited its own copy. */
  readonly assumedSchemas?: readonly string[];
}

function isRemovable({ node, attribute }: SchemaDefinition): boolean {
  return !isAddOnly(node, attribute);
}

/** Whether new definitions may join this one's entry, from which they can be removed again. */
function isCustom(definition: SchemaDefinition | undefined): definition is SchemaDefinition {
  return definition?.node.kind === 'schema' && !isStandardSchema(definition.node);
}

class SchemaMerger {
  readonly leftovers: string[] = [];
  private readonly present: SchemaDefinition[];
  private readonly wanted: SchemaDefinition[];
  private readonly pairs: Map<SchemaDefinition, SchemaDefinition>;
  private readonly assumedSchemas: readonly string[];
  private readonly newEntries = new Map<ConfigNode, ConfigNode>();
  /** The position in `wanted` of each value, old or new. */
  private readonly positions = new Map<ConfigValue | undefined, number>();
  /** The changed definitions by each word in them, in lower case. */
  private readonly changedByWord = new Map<string, SchemaDefinition[]>();
  /** For each wanted entry, the last of its definitions that the server has. */
  private readonly lastPresent = new Map<ConfigNode, SchemaDefinition>();
  private readonly replacements = new Map<ConfigValue, readonly ConfigValue[]>();

  constructor(
    private readonly target: SchemaSide,
    wanted: SchemaSide,
    private readonly isExact: boolean,
  ) {
    this.present = definitionsOf(target.root, target.schema);
    this.wanted = definitionsOf(wanted.root, wanted.schema);
    this.pairs = pairDefinitions(this.present, this.wanted);
    this.assumedSchemas = wanted.assumedSchemas ?? [];
    for (const [at, definition] of this.wanted.entries()) {
      this.positions.set(definition.item, at).set(this.pairs.get(definition)?.item, at);
      if (!this.isChanged(definition)) continue;
      for (const word of new Set(
        valueText(definition.item)
          .toLowerCase()
          .match(/[\w.-]+/g),
      ))
        valueAt(this.changedByWord, word, () => []).push(definition);
    }
    const wantedFor = new Map([...this.pairs].map(([definition, old]) => [old, definition]));
    for (const old of this.present) {
      const node = wantedFor.get(old)?.node;
      if (node) this.lastPresent.set(node, old);
    }
  }

  /** Whether the server has its own version of a schema for which the text only has our built-in table. */
  private serverHasOwnVersion({ node }: SchemaDefinition): boolean {
    const name = node.name.toLowerCase();
    return this.assumedSchemas.includes(name) && this.present.some((each) => each.node.is(name));
  }

  private isChanged(definition: SchemaDefinition): boolean {
    const old = this.pairs.get(definition);
    if (!old) return false;
    return this.isExact
      ? valueText(old.item) !== valueText(definition.item)
      : !definesTheSame(old, definition);
  }

  private standsAfter(item: ConfigValue, at: number): boolean {
    return (this.positions.get(item) ?? -1) > at;
  }

  private newEntryFor({ node }: SchemaDefinition): ConfigNode {
    const known = this.newEntries.get(node);
    if (known) return known;
    const [top] = this.target.root.childrenOf('schema');
    const base = node.kind === 'schema' && !node.is('slapd') ? node.name : 'local';
    let name = base;
    for (let count = 2; top?.children.some((child) => child.is(name.toLowerCase())); count++)
      name = `${base}-${count}`;
    const entry = new ConfigNode(`cn={0}${name}`, node.release);
    top?.insert(entry.fill({ objectClass: ['olcSchemaConfig'], cn: [`{0}${name}`] }));
    this.newEntries.set(node, entry);
    return entry;
  }

  /** The entry for a new definition. slapd must read it after the definition's dependencies, and before its users. */
  private entryFor(definition: SchemaDefinition, at: number): ConfigNode {
    const sameNamed = this.target.root
      .all()
      .find((node) => node.kind === definition.node.kind && node.name === definition.node.name);
    if (this.isExact && sameNamed) return sameNamed;
    const users = this.changedByWord.get(definition.name.toLowerCase());
    const dependent = users?.find(({ item }) => this.standsAfter(item, at));
    const dependentEntry = dependent && this.pairs.get(dependent)?.node;
    if (dependentEntry && dependentEntry.kind !== 'global') return dependentEntry;
    // The last entry can hold anything. An earlier one might stand before a schema that the definition needs.
    const last = this.lastPresent.get(definition.node);
    const isLast = last?.node === this.target.root.childrenOf('schema')[0]?.children.at(-1);
    return isCustom(last) && (isLast || sameNamed === last.node) ? last.node : this.newEntryFor(definition);
  }

  private add(definition: SchemaDefinition, at: number): void {
    const { attribute, item } = definition;
    const entry = this.entryFor(definition, at);
    const items = entry.items(attribute);
    const next = isRemovable(definition) ? items.findIndex((each) => this.standsAfter(each, at)) : -1;
    entry.set(attribute, items.toSpliced(next < 0 ? items.length : next, 0, item));
  }

  /** Rewrites each attribute once, however many of its values change. */
  private applyReplacements(): void {
    const touched = new Map<ConfigNode, Set<SchemaDefinition['attribute']>>();
    for (const { node, attribute, item } of this.present)
      if (this.replacements.has(item)) valueAt(touched, node, () => new Set()).add(attribute);
    for (const [node, attributes] of touched)
      for (const attribute of attributes)
        node.set(
          attribute,
          node.items(attribute).flatMap((each) => this.replacements.get(each) ?? each),
        );
  }

  private keep({ name, node, attribute }: SchemaDefinition): void {
    this.leftovers.push(
      `The ${node.entryOf(attribute)?.name} ${name} stays as it is: a running slapd cannot change it.`,
    );
  }

  merge(): void {
    for (const [at, definition] of this.wanted.entries())
      if (!this.pairs.has(definition) && !this.serverHasOwnVersion(definition)) this.add(definition, at);
    for (const [definition, old] of this.pairs) {
      if (!this.isChanged(definition)) continue;
      if (this.assumedSchemas.includes(definition.node.name.toLowerCase()))
        this.leftovers.push(
          `The server’s ${old.name} differs from that of the shipped ${definition.node.name} schema, and stays. To change it, supply the schema’s file.`,
        );
      // A change that would crash slapd stays in the target, so that a hazard check refuses the plan.
      else if (old.node.entryOf(old.attribute)?.live !== 'add-only')
        this.replacements.set(old.item, [definition.item]);
      else this.keep(old);
    }
    const kept = new Set(this.pairs.values());
    const mentioned = new Set([...kept].map(({ node }) => node));
    for (const node of new Set(this.present.map((each) => each.node))) {
      const gone = this.present.filter((each) => each.node === node && !kept.has(each));
      // Leaving out a whole schema removes nothing, and neither does an older edition of a shipped one.
      if (!mentioned.has(node) && node.kind === 'schema')
        this.leftovers.push(`The schema ${node.name} stays: a running slapd cannot remove one.`);
      else if (this.isExact || (mentioned.has(node) && !isStandardSchema(node)))
        for (const old of gone)
          if (isRemovable(old)) this.replacements.set(old.item, []);
          else this.keep(old);
    }
    this.applyReplacements();
  }
}

/** Gives `target` the definitions of `wanted`, and returns a leftover for each that cannot be made to match. */
export function mergeSchemas(target: SchemaSide, wanted: SchemaSide, isExact: boolean): string[] {
  const merger = new SchemaMerger(target, wanted, isExact);
  merger.merge();
  return merger.leftovers;
}
