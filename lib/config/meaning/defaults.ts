// The values that do the same as leaving a directive out.
import { isBuiltIntoSlapd } from '../catalog/modules';
import { isDirective } from '../catalog/names';
import type { CatalogEntry } from '../catalog/types';
import { type MeaningContext, isInherited } from './inheritance';
import { type ConfigValue, ownMeaning, schemaOf, valueText } from './values';

/** The values that stand for a missing directive. Some depend on the kind of database. */
function unsetValues(entry: CatalogEntry, context: MeaningContext): readonly string[] {
  const type = context.ownerName;
  switch (entry.name) {
    case 'monitoring':
      if (context.hasOverlay('pcache')) return ['on', 'off'];
      if (!/^(mdb|bdb|hdb)$/.test(type)) return ['off'];
      // Where the monitor is a module, this is on only if that was loaded first.
      return isBuiltIntoSlapd('back_monitor', context.release) || context.hasDatabase('monitor')
        ? ['on']
        : ['on', 'off'];
    case 'add_content_acl':
      return [type === 'config' ? 'on' : 'off'];
    case 'lastmod':
      return context.hasOverlay('translucent') ? ['on', 'off'] : [type === 'ldap' ? 'off' : 'on'];
    case 'maxderefdepth':
      return type === 'frontend' ? ['0', '15'] : ['15'];
    case 'access':
      return type === 'config' ? ['to * by * none'] : [];
    case 'rootdn':
      return type === 'config' ? ['cn=config'] : [];
    case 'chase-referrals':
    case 'chain-chase-referrals':
      return [type.endsWith('meta') ? 'off' : 'on'];
    default:
      return (
        entry.shownUnset ??
        (entry.default === undefined ? (entry.form === 'boolean' ? ['off'] : []) : [entry.default])
      );
  }
}

/** A directive's default, as cn=config holds it. */
export function defaultValue(entry: CatalogEntry, context: MeaningContext): string {
  const [text = ''] = unsetValues(entry, context);
  return entry.form === 'boolean' ? (text === 'on' ? 'TRUE' : 'FALSE') : text;
}

function simplified(text: string): string {
  const lower = text.trim().toLowerCase().replace(/\s+/g, ' ');
  return lower === 'true' ? 'on' : lower === 'false' ? 'off' : lower;
}

function meansText(item: ConfigValue, text: string, entry: CatalogEntry): boolean {
  const normal = entry.normalForm?.(text.split(' '), schemaOf(item));
  return normal
    ? JSON.stringify(normal) === ownMeaning(item, entry)
    : simplified(text) === simplified(valueText(item));
}

/** Whether slapd does the same without these values. */
export function isDefault(
  { entry, items }: { readonly entry: CatalogEntry | undefined; readonly items: readonly ConfigValue[] },
  context: MeaningContext,
): boolean {
  const [only, second] = items;
  if (!only) return true;
  if (!entry || second) return false;
  if (isDirective(entry, 'sizelimit', 'timelimit') && isInherited(entry, context)) return false;
  const hasNoEffect =
    isDirective(entry, 'acl-bind', 'chain-acl-bind', 'timeout', 'chain-timeout') &&
    ownMeaning(only, entry) === '[]';
  return hasNoEffect || unsetValues(entry, context).some((text) => meansText(only, text, entry));
}
