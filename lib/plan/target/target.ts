// Decides what cn=config should hold: the wanted values, in the server's own spelling wherever the meaning is the same.
import { capitalized } from '@/lib/base/sentence';
import {
  type AnyAttributeName,
  type AttributeName,
  isAttribute,
  isDirective,
} from '@/lib/config/catalog/names';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { GLOBAL_AND_FRONTEND } from '@/lib/config/meaning/inheritance';
import { meansTheSame } from '@/lib/config/meaning/meaning';
import { type ConfigValue, sameTexts, valueText } from '@/lib/config/meaning/values';
import type { Schema } from '@/lib/ldap/schema/schema';
import { isSchemaAttribute } from '../model/definitions';
import { attributesOfNodes, pairNodes } from '../model/pairing';
import { type LoadedTree, isInternalOverlay, loadTree } from '../model/server-config';
import { isChainDefaults, type ConfigNode, type NodeKind } from '../model/tree';
import { describeNode, settingName } from '../render/wording';
import { mergeModules, mergeSchemas } from './target-schema';
import { valuesToWrite, dropUnusedMultiProvider, spellNoSyncAs } from './target-values';

export interface TargetTree {
  /** An entry that the server has already refers to the server's as its `origin`. */
  readonly root: ConfigNode;
  readonly leftovers: string[];
}

/** Before 2.5, slapd deletes no entry. Of those below an overlay or a proxy, it deletes only chain's servers. */
export function isRemovable(node: ConfigNode): boolean {
  // Deleting sssvlv crashes it. The other two have an inner database, even where no entry shows it.
  if (!hasBehaviour(node.release, 'deletesEntries') || /^(sssvlv|pcache|translucent)$/i.test(node.name))
    return false;
  if (node.kind === 'other') return !!node.parent?.is('chain') && !isChainDefaults(node);
  return (node.kind === 'database' || node.kind === 'overlay') && node.children.every(isRemovable);
}

class TargetMerger implements TargetTree {
  readonly root: ConfigNode;
  readonly leftovers: string[] = [];
  /** A text without `database config` describes only the data, so the server keeps its pidfile and argsfile. */
  private readonly isPartial: boolean;

  constructor(
    live: LoadedTree,
    private readonly wanted: ConfigNode,
    private readonly isExact: boolean,
    private readonly hostNames: readonly string[],
  ) {
    this.root = live.root.clone();
    this.isPartial = !wanted.database('config');
  }

  private isKeptIfOmitted(node: ConfigNode, name: AnyAttributeName): boolean {
    const entry = node.entryOf(name);
    if (this.isExact) return false;
    if (!entry || entry.form === 'binary' || node.items(name).some(({ value }) => typeof value !== 'string'))
      return true;
    // An inner database shows the settings of an ordinary one, which do nothing there.
    if (node.kind === 'other' && entry.owner.kind === 'core') return true;
    // A server that was started with a file shows the name of its host here.
    if (entry.name === 'sasl-host' && node.fixed.olcConfigFile)
      return (
        !node.fixed.olcConfigDir ||
        node.texts(name).some((host) => this.hostNames.includes(host.split('.')[0] ?? ''))
      );
    return this.isPartial && isDirective(entry, 'pidfile', 'argsfile');
  }

  private valuesFor(
    node: ConfigNode,
    name: AnyAttributeName,
    present: readonly ConfigValue[],
    wanted: readonly ConfigValue[],
    place: ConfigNode,
  ): readonly ConfigValue[] {
    const entry = node.entryOf(name);
    if (wanted.length === 0 && this.isKeptIfOmitted(node, name)) return present;
    if (this.isExact ? sameTexts(present, wanted) : meansTheSame(name, present, wanted, place))
      return present;
    if (entry?.live === 'add-only') {
      const lacks = (items: readonly ConfigValue[]) => (item: ConfigValue) =>
        !items.some((other) => valueText(other) === valueText(item));
      for (const item of present.filter(lacks(wanted)))
        this.leftovers.push(
          `${settingName(node, name)} ${valueText(item)} stays: a running slapd cannot remove it.`,
        );
      return [...present, ...wanted.filter(lacks(present))];
    }
    return this.isExact || !entry ? wanted : valuesToWrite(entry, present, wanted, place);
  }

  private mergeSettings(
    node: ConfigNode,
    wanted: ConfigNode,
    skips: (name: AnyAttributeName) => boolean = () => false,
  ): void {
    if (!this.isExact) spellNoSyncAs(node, wanted);
    for (const name of attributesOfNodes(wanted, node))
      if (!isSchemaAttribute(name) && !skips(name))
        node.set(name, this.valuesFor(node, name, node.items(name), wanted.items(name), wanted));
    if (!this.isExact) dropUnusedMultiProvider(node);
  }

  private mergeShared(frontend: ConfigNode, name: AttributeName): void {
    const [present, wanted] = [this.root.globalValues(name), this.wanted.globalValues(name)];
    const values = this.valuesFor(this.root, name, present, wanted, this.wanted);
    if (values === present) return;
    const holders = [this.root, frontend].filter((node) => node.get(name));
    const isSingle = /^(no|merges)$/.test(frontend.entryOf(name)?.repeats ?? '');
    // A password scheme may come from a module, and slapd reads the global entry before the modules.
    const destinations = name === 'olcPasswordHash' || holders.length === 0 ? [frontend] : holders;
    const distinct = [...new Map(wanted.map((item) => [valueText(item), item])).values()];
    for (const node of [this.root, frontend])
      node.set(name, destinations.includes(node) ? (isSingle ? distinct.slice(-1) : distinct) : []);
  }

  private mergeGlobal(): void {
    const [frontend, wanted] = [this.root.database('frontend'), this.wanted.database('frontend')];
    const isShared = (name: AnyAttributeName): boolean =>
      !this.isExact && isAttribute(name, ...GLOBAL_AND_FRONTEND);
    // A text does not tell the two entries apart, so what the catalog does not know stays where it is.
    for (const name of attributesOfNodes(this.wanted).filter(
      (each) => !this.root.get(each) && !this.root.entryOf(each),
    )) {
      if (!frontend?.get(name) || this.isExact) continue;
      wanted?.set(name, this.wanted.items(name));
      this.wanted.set(name, []);
    }
    this.mergeSettings(this.root, this.wanted, isShared);
    if (!frontend || !wanted) return;
    if (!this.isExact) for (const name of GLOBAL_AND_FRONTEND) this.mergeShared(frontend, name);
    this.mergeSettings(frontend, wanted, isShared);
    this.mergeChildren(frontend, wanted, 'overlay');
  }

  /** Whether an entry stays although the wanted configuration lacks it. */
  private stays(node: ConfigNode): boolean {
    if (node.kind === 'database' && /^(frontend|config)$/i.test(node.name)) return true;
    if (node.kind === 'backend' || isInternalOverlay(node)) return true;
    // slapd adds glue by itself, and no text can hold an entry of an unknown kind.
    if (
      !this.isExact &&
      (node.is('glue') || (node.kind === 'other' && !/^olc(database|\w*metasub)$/.test(node.type)))
    )
      return true;
    if (!this.isExact || isRemovable(node)) return false;
    this.leftovers.push(
      `${capitalized(describeNode(node))} stays: this slapd cannot remove it while it runs.`,
    );
    return true;
  }

  private mergeNode(node: ConfigNode, wanted: ConfigNode): void {
    this.mergeSettings(node, wanted);
    for (const kind of ['overlay', 'other'] as const) this.mergeChildren(node, wanted, kind);
  }

  private mergeChildren(parent: ConfigNode, wantedParent: ConfigNode, kind: NodeKind): void {
    const present = parent.childrenOf(kind);
    // slapd does not always show an inner database, so one without settings is ignored.
    const isEmptyInnerDatabase = (node: ConfigNode): boolean =>
      kind === 'other' &&
      node.attributes.size === 0 &&
      !this.isExact &&
      (isChainDefaults(node) ? !present.some(isChainDefaults) : present.length === 0);
    const wanted = wantedParent.childrenOf(kind).filter((node) => !isEmptyInnerDatabase(node));
    const pairs = pairNodes(present, wanted);
    const merged = wanted.map((node) => {
      const match = pairs.get(node);
      if (match && !match.is('frontend')) this.mergeNode(match, node);
      if (match) return match;
      const added = node.clone();
      // It would do nothing, and could never be removed.
      for (const each of added.all().filter(isChainDefaults))
        if (each.attributes.size === 0 && !this.isExact) each.remove();
      for (const each of added.all()) each.origin = undefined;
      return added;
    });
    for (const [at, node] of present.entries()) {
      if (merged.includes(node) || !this.stays(node)) continue;
      const before = present.slice(0, at).findLast((each) => merged.includes(each));
      // Where no line places it, glue is the last overlay.
      merged.splice(
        node.is('glue') && !this.isExact ? Infinity : before ? merged.indexOf(before) + 1 : 0,
        0,
        node,
      );
    }
    if (merged.length === present.length && merged.every((node, at) => node === present[at])) return;
    parent.children = parent.children.filter((child) => !present.includes(child));
    for (const node of merged) parent.insert(node);
  }

  merge(): void {
    this.mergeGlobal();
    for (const kind of ['backend', 'database'] as const) this.mergeChildren(this.root, this.wanted, kind);
  }
}

/**
 * `isExact` asks for exactly the values of `wanted`, which is then an earlier state of the same server.
 * `schema` is the one that `wanted` defines, with `assumedSchemas` taken from our tables and not from files.
 */
export function targetFor(
  live: LoadedTree,
  wanted: ConfigNode,
  schema: Schema,
  isExact: boolean,
  hostNames: readonly string[] = [],
  assumedSchemas: readonly string[] = [],
): TargetTree {
  const merger = new TargetMerger(
    live,
    wanted,
    isExact,
    hostNames.map((name) => name.split('.')[0] ?? ''),
  );
  const { root, leftovers } = merger;
  leftovers.push(
    ...mergeModules(root, wanted),
    ...mergeSchemas({ root, schema: live.config.schema }, { root: wanted, schema, assumedSchemas }, isExact),
  );
  // What is wanted is read with the schema that the server will have, which may hold more than the text's.
  const isModulesOrSchema = ({ kind }: ConfigNode): boolean => kind === 'modules' || kind === 'schema';
  const modulesAndSchema = root.children
    .filter(isModulesOrSchema)
    .map((node) => Object.assign(node.clone(), { parent: wanted }));
  wanted.children = [...modulesAndSchema, ...wanted.children.filter((node) => !isModulesOrSchema(node))];
  for (const name of attributesOfNodes(root, wanted).filter(isSchemaAttribute))
    wanted.set(name, root.items(name));
  wanted.fixed = root.fixed;
  loadTree(wanted);
  merger.merge();
  return merger;
}
