// dynlist's lines, and the URLs that its lists hold.
import { valueAt } from '@/lib/base/memo';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import type { DynamicList, DynamicMember } from '@/lib/config/grammars/dynlist';
import { valueIf } from '@/lib/config/model/settings';
import type { Overlay } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, type Scope, inScope, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { Attribute, Entry } from '@/lib/ldap/entry';
import { type Filter, parseFilter } from '@/lib/ldap/filter/filter';
import { SYNTAX_OIDS } from '@/lib/ldap/matching/syntaxes';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { parseLdapUrl } from '@/lib/ldap/url';
import type { Level } from '@/lib/config/grammars/access/privileges';
import type { EntryFilter } from '../../omitted-attributes';
import { compileSearchFilter } from '../../operations/computed';
import type { Operation } from '../../operations/operation';
import type { SimulatedServer } from '../../simulated-server';
import { ALWAYS, passes } from './group-context';

/** A `dynlist-attrset` line. */
export interface ListLine extends DynamicList {
  readonly span: Span;
}

export interface ListUrl {
  readonly text: string;
  readonly base: NormalDn;
  readonly scope: Scope;
  readonly attributes: readonly string[];
  readonly hasExtensions: boolean;
  readonly filterText: string | undefined;
  /** Always true for a URL without one, and undefined for a broken one. */
  readonly filter: Filter | undefined;
}

/** Without a line, slapd takes groupOfURLs entries as lists. */
export function listLinesOf(overlay: Overlay, schema: Schema): ListLine[] {
  const objectClass = schema.objectClass('groupOfURLs');
  const lines = overlay.settings.flatMap((setting): ListLine[] => {
    const { span } = setting.directive;
    const list = valueIf(setting, 'dynlist-attrset');
    if (list) return [{ ...list, span }];
    const [member, urlAttribute] = valueIf(setting, 'dynlist-attrpair') ?? [];
    return objectClass && member && urlAttribute
      ? [{ objectClass, urlAttribute, members: [{ member }], span }]
      : [];
  });
  const urlAttribute = schema.describe('memberURL');
  if (lines.length > 0 || !objectClass || !urlAttribute) return lines;
  return [{ objectClass, urlAttribute, members: [], span: overlay.span }];
}

/** The attribute under which a list shows what it found. */
export function shownAttribute({ mapped, member }: DynamicMember): AttributeDescription {
  return mapped ?? member;
}

/** uniqueMember does not count. */
export function holdsDns({ type }: AttributeDescription): boolean {
  return type.syntax.oid === SYNTAX_OIDS.dn;
}

/** Whether the line's lists take attributes from the entries that they find, and not just their DNs. */
export function copiesAttributes({ members }: DynamicList): boolean {
  return members.length === 0 || members.some(({ mapped }) => mapped);
}

const restrictionFilters = new WeakMap<ListLine, EntryFilter>();

/** Whether an entry passes the line's restricting URL. */
export function isWithinRestriction(
  operation: Operation,
  line: ListLine,
  entry: Entry,
  level?: Level,
): boolean {
  const { server } = operation;
  const { release } = server.config;
  const isIgnored = hasBehaviour(release, 'dynlistKnowsGroups') && !hasBehaviour(release, 'revisedDynlist');
  if (!line.restriction || isIgnored) return true;
  const { base, scope = 'base', filter } = line.restriction;
  if (base && !inScope(entry.normalDn, base, scope)) return false;
  if (typeof filter !== 'object') return true;
  const matches = valueAt(restrictionFilters, line, () => compileSearchFilter(server, filter));
  return passes(operation, matches, entry, undefined, level);
}

const parsedUrls = new WeakMap<Attribute, readonly ListUrl[]>();

/** slapd passes over a value that is no URL, or names a host. */
export function listUrlsIn(attribute: Attribute, { schema }: SimulatedServer): readonly ListUrl[] {
  return valueAt(parsedUrls, attribute, () =>
    attribute.values.map(String).flatMap((text): ListUrl[] => {
      const url = parseLdapUrl(text);
      const base = url.ok && !url.value.host && normalizeDn(url.value.dn, schema);
      if (!url.ok || !base || !base.ok) return [];
      const { scope = 'base', attributes, extensions, filter: filterText } = url.value;
      const tree = filterText === undefined ? undefined : parseFilter(filterText);
      const filter = tree ? (tree.ok ? tree.value : undefined) : ALWAYS;
      return [
        {
          text,
          base: base.value,
          scope,
          attributes,
          hasExtensions: extensions.length > 0,
          filterText,
          filter,
        },
      ];
    }),
  );
}
