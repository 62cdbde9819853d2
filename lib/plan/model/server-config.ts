import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import { attributeFromInput } from '@/lib/config/catalog/names';
import { toCnConfig } from '@/lib/config/convert/to-cn-config';
import { loadConfigFromText } from '@/lib/config/load';
import type { ConfigValue } from '@/lib/config/meaning/values';
import type { Config } from '@/lib/config/model/types';
import { fromJsonValue, toJsonValue } from '@/lib/ldap/json-value';
import { formatLdifLine } from '@/lib/ldap/ldif/write';
import type { ServerConfig } from '../types';
import { type ConfigNode, toTree } from './tree';

/** A tree whose values have been read as directives. */
export interface LoadedTree {
  readonly root: ConfigNode;
  readonly config: Config;
}

/** slapd adds this overlay to a delta-syncrepl consumer by itself, and refuses it in a configuration. */
export function isInternalOverlay(node: ConfigNode): boolean {
  return node.kind === 'overlay' && node.is('syncrepl');
}

type ItemsByOffset = Map<number, ConfigValue | undefined>;

function writeAsLdif(
  root: ConfigNode,
  withoutFolder: boolean,
): { text: string; itemsByOffset: ItemsByOffset } {
  const itemsByOffset = new Map<number, ConfigValue | undefined>();
  let text = '';
  for (const node of root.all().filter((each) => !isInternalOverlay(each))) {
    const { dn, attributes } = node.toEntry();
    text += formatLdifLine('dn', dn, { fold: false });
    for (const [name, values] of Object.entries(attributes)) {
      if (name === (withoutFolder ? 'olcConfigDir' : 'olcConfigFile')) continue;
      const items = node.items(attributeFromInput(name));
      for (const [at, value] of values.entries()) {
        itemsByOffset.set(text.length, items[at]);
        text += formatLdifLine(name, fromJsonValue(value), { fold: false });
      }
    }
    text += '\n';
  }
  return { text, itemsByOffset };
}

export function ldifOfTree(root: ConfigNode): string {
  // Only a trial shows whether the definitions of the entry cn=config come before the schemas or after them.
  const hasDefinitions = root.get('olcAttributeTypes') ?? root.get('olcObjectClasses');
  return (hasDefinitions && loadTree(root).config.files[0]?.text) ?? writeAsLdif(root, false).text;
}

function readAsLdif(
  root: ConfigNode,
  withoutFolder: boolean,
): { config: Config; itemsByOffset: ItemsByOffset } {
  const { text, itemsByOffset } = writeAsLdif(root, withoutFolder);
  return { config: loadConfigFromText(text, root.release, 'cn=config'), itemsByOffset };
}

function errorCount({ diagnostics }: Config): number {
  return diagnostics.filter(({ severity }) => severity === 'error').length;
}

export function loadTree(root: ConfigNode): LoadedTree {
  let best = readAsLdif(root, false);
  // A server that was started with a file shows that file's definitions first, wherever among its includes they stood.
  if (errorCount(best.config) > 0 && root.fixed.olcConfigFile) {
    const other = readAsLdif(root, true);
    if (errorCount(other.config) < errorCount(best.config)) best = other;
  }
  const { config, itemsByOffset } = best;
  for (const statement of config.statements) {
    const item = itemsByOffset.get(statement.directive.span.start);
    if (item) Object.assign(item, { statement, schema: config.schema });
  }
  return { root, config };
}

export function loadServer(server: ServerConfig): LoadedTree {
  return loadTree(toTree(server));
}

/** The model of a server's configuration, as checking and simulating take it. */
export function configOf(server: ServerConfig): Config {
  return loadServer(server).config;
}

/** Converts a text to cn=config. The notes name the lines that cn=config cannot hold. */
export function fromConfig(
  config: Config,
): { server: ServerConfig } & Pick<ReturnType<typeof toCnConfig>, 'notes'> {
  const converted = toCnConfig(config);
  const entries = converted.entries.map(({ dn, attributes }) => ({
    dn,
    attributes: Object.fromEntries(attributes.map(({ name, values }) => [name, values.map(toJsonValue)])),
  }));
  return { server: { release: config.release, entries }, notes: converted.notes };
}

/** A hash of all entries and values. The order of attributes, which slapd does not keep, does not count. */
export function fingerprintOf(server: ServerConfig): string {
  const entries = toTree(server)
    .all()
    .map((node) => [
      node.dn.toLowerCase(),
      [...node.attributes]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([key, { items }]) => [key, items.map(({ value }) => value)]),
    ]);
  return bytesToHex(sha256(JSON.stringify(entries)));
}

/** Whether slapd was started from a slapd.conf alone. It accepts changes to cn=config, but loses them when it stops. */
export function runsFromFile({ entries }: ServerConfig): boolean {
  const top = entries.find(({ dn }) => dn.toLowerCase() === 'cn=config')?.attributes ?? {};
  return 'olcConfigFile' in top && !('olcConfigDir' in top);
}

export const RUNS_FROM_FILE =
  'This slapd runs from a slapd.conf, so changes to its cn=config vanish when it restarts.';
