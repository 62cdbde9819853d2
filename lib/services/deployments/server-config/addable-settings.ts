import * as z from 'zod';
import { catalogOf, isIgnored } from '@/lib/config/catalog/catalog';
import type { CatalogEntry } from '@/lib/config/catalog/types';
import { toTree, type ConfigNode } from '@/lib/plan/model/tree';
import type { ServerConfig } from '@/lib/plan/types';
import type { Infer } from '../../answers/schema-for';

/** A setting that can be added to an entry of cn=config. */
export const addableSettingSchema = z
  .object({
    attribute: z.string(),
    directive: z.string().optional(),
    help: z.string().optional(),
    usage: z.string().optional(),
  })
  .meta({ id: 'AddableSetting' });
export type AddableSetting = Infer<typeof addableSettingSchema>;

function isInScope(node: ConfigNode, { scope, owner }: CatalogEntry): boolean {
  if (node.kind === 'overlay') return owner.kind === 'overlay';
  if (node.kind === 'global') return scope === 'global' || scope === 'before-databases';
  if (node.kind !== 'database') return false;
  return scope === 'global-or-database' || (scope === 'database' && !node.is('frontend'));
}

function settingsAddableTo(node: ConfigNode): AddableSetting[] {
  return catalogOf(node.release).flatMap((entry) => {
    const { attribute, name: directive, help, usage, live } = entry;
    if (!attribute || node.entryOf(attribute) !== entry || node.get(attribute)) return [];
    const isSettable = live !== 'never' && live !== 'add-only' && !isIgnored(entry, node.release);
    return isSettable && isInScope(node, entry) ? [{ attribute, directive, help, usage }] : [];
  });
}

/** By the DN of each entry. */
export function addableSettingsByDn(config: ServerConfig): Record<string, AddableSetting[]> {
  const nodes = toTree(config).all();
  return Object.fromEntries(nodes.map((node) => [node.dn, settingsAddableTo(node)]));
}
