import { type DirectiveName, isAttribute } from '@/lib/config/catalog/names';
import type { CatalogEntry } from '@/lib/config/catalog/types';
import { toSlapdConf } from '@/lib/config/convert/to-slapd-conf';
import { loadConfigFromText } from '@/lib/config/load';
import { isDefault } from '@/lib/config/meaning/defaults';
import { GLOBAL_AND_FRONTEND } from '@/lib/config/meaning/inheritance';
import { meansTheSame } from '@/lib/config/meaning/meaning';
import { ownMeaning, takesConnectionOptions, type ConfigValue, valueText } from '@/lib/config/meaning/values';
import type { Config } from '@/lib/config/model/types';
import { type LoadedTree, isInternalOverlay, loadTree, loadServer } from '../model/server-config';
import type { NodeAttribute, ConfigNode } from '../model/tree';
import type { ServerConfig } from '../types';
import { inLayoutOf } from './layout';

/** slapd writes out every default when it converts a file. These are worth seeing even so. */
const ALWAYS_SHOWN = new Set<DirectiveName>([
  'loglevel',
  'sizelimit',
  'timelimit',
  'maxsize',
  'password-hash',
  'serverID',
  'rootdn',
  'access',
]);

function isRedundant(node: ConfigNode, attribute: NodeAttribute): boolean {
  const { name, entry, items } = attribute;
  if (entry?.form !== 'binary' && entry && items.some(({ value }) => typeof value !== 'string')) return true;
  if (!entry || ALWAYS_SHOWN.has(entry.name)) return false;
  if (node.commonValues(name).length > 0) return meansTheSame(name, items, [], node);
  // A converted database repeats what it has from the global settings.
  const isInherited =
    isAttribute(name, ...GLOBAL_AND_FRONTEND) && node.kind === 'database' && !node.is('frontend');
  return isDefault(attribute, node) || (isInherited && meansTheSame(name, items, [], node));
}

/** The options that slapd adds to every syncrepl and bind of a proxy. */
const ADDED_OPTION =
  /^((network-|tcp-user-)?timeout=0|keepalive=0:0:0|starttls=no|filter="\(objectclass=\*\)"|scope=sub|schemachecking=off)$/i;

function withoutAddedOptions(item: ConfigValue, entry: CatalogEntry): ConfigValue {
  const value = valueText(item).replace(/\s+((?:[^\s"]|"[^"]*")+)/g, (all, word: string) =>
    ADDED_OPTION.test(word) ? '' : all,
  );
  return ownMeaning({ value, schema: item.schema }, entry) === ownMeaning(item, entry) ? { value } : item;
}

function withoutRedundantSettings({ root: live }: LoadedTree): ConfigNode {
  const root = live.clone();
  for (const node of root.all().filter(isInternalOverlay)) node.remove();
  const frontend = root.database('frontend');
  for (const name of GLOBAL_AND_FRONTEND)
    if (
      frontend?.get(name) &&
      meansTheSame(name, [...root.items(name), ...frontend.items(name)], frontend.items(name), root)
    )
      root.set(name, []);
  for (const node of root.all())
    for (const attribute of [...node.attributes.values()]) {
      const { name, entry, items } = attribute;
      if (isRedundant(node, attribute)) node.set(name, []);
      else if (entry && takesConnectionOptions(entry))
        node.set(
          name,
          items.map((item) => withoutAddedOptions(item, entry)),
        );
    }
  return root;
}

function freshText(live: LoadedTree): string {
  const { config } = loadTree(withoutRedundantSettings(live));
  const needsFrontend = config.statements.some(
    ({ database, entry }) => !database && entry?.scope === 'database' && entry.owner.kind === 'core',
  );
  const statements = config.statements.filter(
    ({ entry, database }) => needsFrontend || database || entry?.name !== 'database',
  );
  return toSlapdConf({ ...config, statements }).text;
}

/**
 * A server's cn=config as one slapd.conf. It keeps the comments and layout of `earlierText` where it can.
 * `read` loads a text in that one's place, with the files that it includes.
 */
export function pull(
  server: ServerConfig,
  earlierText?: string,
  read = (text: string): Config => loadConfigFromText(text, server.release),
): string {
  const fresh = freshText(loadServer(server));
  return earlierText === undefined ? fresh : inLayoutOf(earlierText, fresh, server, read);
}
