import { isPartOfSlapd } from '@/lib/config/catalog/modules';
import type { CatalogEntry } from '@/lib/config/catalog/types';
import { type Attribute, type ConfigNode, type Item, textOf } from '../model/tree';
import { isInheriting } from './inheritance';
import { ownMeaning, schemaOf } from './items';
import { normalWords, plainName } from './spelling';

/** The values that stand for a missing directive. Some depend on the kind of database. */
export function unsetValues(entry: CatalogEntry, place: ConfigNode): readonly string[] {
  const type = (place.type.endsWith('metasub') && place.parent ? place.parent : place).name.toLowerCase();
  const hasOverlay = (name: string): boolean => place.children.some((child) => child.is(name));
  switch (plainName(entry)) {
    case 'monitoring':
      if (hasOverlay('pcache')) return ['on', 'off'];
      if (!/^(mdb|bdb|hdb)$/.test(type)) return ['off'];
      // Where the monitor is a module, this is on only if that was loaded first.
      return isPartOfSlapd('back_monitor', place.release) || place.database('monitor')
        ? ['on']
        : ['on', 'off'];
    case 'add_content_acl':
      return [type === 'config' ? 'on' : 'off'];
    case 'lastmod':
      return hasOverlay('translucent') ? ['on', 'off'] : [type === 'ldap' ? 'off' : 'on'];
    case 'maxderefdepth':
      return type === 'frontend' ? ['0', '15'] : ['15'];
    case 'access':
      return type === 'config' ? ['to * by * none'] : [];
    case 'rootdn':
      return type === 'config' ? ['cn=config'] : [];
    case 'chase-referrals':
      return [type.endsWith('meta') ? 'off' : 'on'];
    default:
      return (
        entry.shownUnset ??
        (entry.default === undefined ? (entry.form === 'boolean' ? ['off'] : []) : [entry.default])
      );
  }
}

/** As cn=config holds it. */
export function defaultValue(entry: CatalogEntry, place: ConfigNode): string {
  const [text = ''] = unsetValues(entry, place);
  return entry.form === 'boolean' ? (text === 'on' ? 'TRUE' : 'FALSE') : text;
}

function plain(text: string): string {
  const lower = text.trim().toLowerCase().replace(/\s+/g, ' ');
  return lower === 'true' ? 'on' : lower === 'false' ? 'off' : lower;
}

function says(item: Item, text: string, entry: CatalogEntry): boolean {
  const normal = normalWords(entry, text.split(' '), schemaOf(item));
  return normal ? JSON.stringify(normal) === ownMeaning(item, entry) : plain(text) === plain(textOf(item));
}

/** Whether slapd does the same without these values. */
export function isDefault({ entry, items }: Attribute, place: ConfigNode): boolean {
  const [only, second] = items;
  if (!only) return true;
  if (!entry || second) return false;
  if (/^(size|time)limit$/.test(entry.name) && isInheriting(place, entry.attribute)) return false;
  const saysNothing = /^(acl-bind|timeout)$/.test(plainName(entry)) && ownMeaning(only, entry) === '[]';
  return saysNothing || unsetValues(entry, place).some((text) => says(only, text, entry));
}
