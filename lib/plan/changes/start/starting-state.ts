// The cn=config of a server that runs a configuration.
import { isModuleList } from '@/lib/config/cn-config/entry-kinds';
import { type LdifNode } from '@/lib/config/cn-config/tree';
import { NOT_A_SETTING } from '@/lib/config/cn-config/attributes';
import { GLOBAL_AND_FRONTEND } from '@/lib/config/meaning/inheritance';
import type { ConfigValue } from '@/lib/config/meaning/values';
import type { Config } from '@/lib/config/model/types';
import { leadingRdn } from '@/lib/ldap/dn/normal-dn';
import { type JsonValue, toJsonValue } from '@/lib/ldap/json-value';
import { fromConfig } from '../../model/server-config';
import { ConfigNode, toTree, renumber, KIND_ORDER } from '../../model/tree';
import type { StartingState } from '../config-state';
import { addStandardEntries, writeOutDefaults } from './converted-defaults';
import { respelling, splitAsConverted } from './converted-spelling';

export interface StartOfConfig extends StartingState {
  readonly config: Config;
  readonly implied: ReadonlySet<ConfigValue>;
  /** For cn=config, where each entry is written. */
  readonly written: ReadonlyMap<ConfigNode, LdifNode>;
}

const KEPT_WITH_SETTINGS = /^(objectClass|olcConfigFile|olcConfigDir)$/i;
const TYPES: Readonly<Record<string, string>> = {
  ...{ olcdatabase: 'olcDatabase', olcoverlay: 'olcOverlay', olcbackend: 'olcBackend' },
  ...{ olcmetasub: 'olcMetaSub', olcasyncmetasub: 'olcAsyncMetaSub' },
};

function nodeOf(written: LdifNode, { release }: Config, parent: ConfigNode | undefined): ConfigNode {
  const isUnnumbered = !parent || (!parent.parent && written.type === 'cn');
  const { name, index, record } = written;
  const type = TYPES[written.type] ?? written.type;
  const isModules =
    type === 'cn' &&
    isUnnumbered &&
    isModuleList(
      name,
      record?.lines.map(({ value }) => value),
    );
  const value = isModules ? `${name}{${index}}` : isUnnumbered ? name : `{${index}}${name}`;
  const node = Object.assign(new ConfigNode(`${type}=${value}`, release), { parent });
  const attributes = new Map<string, [string, JsonValue[]]>([[type.toLowerCase(), [type, [value]]]]);
  for (const line of record?.lines ?? []) {
    if (NOT_A_SETTING.test(line.name) && !KEPT_WITH_SETTINGS.test(line.name)) continue;
    const key = line.name.toLowerCase();
    if (!attributes.has(key)) attributes.set(key, [key === 'objectclass' ? 'objectClass' : line.name, []]);
    attributes.get(key)?.[1].push(toJsonValue(line.value));
  }
  return node.fill(Object.fromEntries(attributes.values()));
}

/** The entries exactly as they are written, numbered as slapadd does. */
function writtenTree(config: Config, top: LdifNode, written: Map<ConfigNode, LdifNode>): ConfigNode {
  let converted: ConfigNode | undefined;
  const standIn = (name: string): ConfigNode | undefined =>
    (converted ??= toTree(fromConfig(config).server))
      .all()
      .find((each) => each.kind === 'schema' && each.is(name));
  const build = (from: LdifNode, parent?: ConfigNode): ConfigNode => {
    const name = from.include ? from.name.replace(/\.ldif$/i, '') : from.name;
    const node = nodeOf({ ...from, name }, config, parent);
    // A shipped schema stands in for a file that was not found.
    if (from.include) node.attributes = standIn(name.toLowerCase())?.attributes ?? node.attributes;
    if (node.kind === 'schema') node.fixed = { objectClass: ['olcSchemaConfig'], ...node.fixed };
    // The values of cn=schema itself only show what is built into slapd.
    if (node.kind === 'schema' && !parent?.parent) node.attributes.clear();
    written.set(node, from);
    for (const child of from.children.toSorted((a, b) => a.index - b.index))
      node.children.push(build(child, node));
    node.children.sort((a, b) => KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind));
    return node;
  };
  return build(top);
}

/** A deployment puts the definitions of slapd.conf itself into a schema named `local`. */
function convertedTree(config: Config, asText: boolean): ConfigNode {
  const { release, entries } = fromConfig(config).server;
  const renamed = (dn: string): string => (asText ? dn.replace(/^(cn=\{\d+\})slapd,/, '$1local,') : dn);
  return toTree({
    release,
    entries: entries.map((entry) => {
      const dn = renamed(entry.dn);
      return dn === entry.dn
        ? entry
        : { dn, attributes: { ...entry.attributes, cn: [leadingRdn(dn).slice('cn='.length)] } };
    }),
  });
}

function convertValues(root: ConfigNode, spellsOut: boolean): Map<ConfigValue, string> {
  const respelled = new Map<ConfigValue, string>();
  for (const node of root.all())
    for (const { name, entry, items } of [...node.attributes.values()]) {
      if (!entry) continue;
      if (spellsOut)
        node.set(
          name,
          items.flatMap((item) => splitAsConverted(entry.name, item)),
        );
      for (const item of node.items(name)) {
        const text = respelling(entry.name, item, node.release);
        if (text !== undefined) respelled.set(item, text);
      }
    }
  return respelled;
}

/** slapd writes the frontend's limits and restrictions into the global entry too, and the latter into each database. */
function copyGlobalSettings(root: ConfigNode): void {
  for (const name of GLOBAL_AND_FRONTEND.filter((each) => each !== 'olcPasswordHash')) {
    const items = root.globalValues(name);
    const heirs = root.children.filter((node) => node.inheritsGlobals && !name.endsWith('Limit'));
    for (const node of [root, ...heirs])
      if (!node.get(name))
        node.set(
          name,
          items.map(({ value }) => ({ value })),
        );
  }
}

/**
 * A slapd.conf is taken as slapd converts it, with its defaults written out. `asText` takes it as it stands, for a
 * text that may as well have been pulled from a server.
 */
export function startOf(config: Config, { asText = false } = {}): StartOfConfig {
  const written = new Map<ConfigNode, LdifNode>();
  const root = config.entries ? writtenTree(config, config.entries, written) : convertedTree(config, asText);
  const added = addStandardEntries(root);
  for (const node of root.all()) if (node.siblings()[0] === node) renumber(node.siblings());
  const isConverted = !config.entries && !asText;
  const respelled = config.entries ? undefined : convertValues(root, isConverted);
  if (isConverted) copyGlobalSettings(root);
  const implied = new Set(asText ? [] : (isConverted ? root.all() : added).flatMap(writeOutDefaults));
  const isIncomplete = config.includes.some(({ file, builtinSchema }) => !file && !builtinSchema);
  return {
    config,
    root,
    written,
    implied,
    respelled,
    isIncomplete,
    takesOwnSpelling: asText && !config.entries,
  };
}
