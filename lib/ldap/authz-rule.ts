import { dnForms, type DnForms, type Scope } from './dn/normal-dn';
import { formatFilter, parseFilter, type Filter } from './filter/filter';
import { failed, parsed, type Parsed } from './parsed';
import type { Schema } from './schema/schema';
import type { AttributeDescription, ObjectClass } from './schema/types';
import { parseLdapUrl } from './url';

/** A value of authzTo or authzFrom, without its `{n}` prefix. */
export type AuthzRule =
  | { readonly kind: 'anyUser' }
  | { readonly kind: 'dn'; readonly scope: Scope; readonly dn: DnForms }
  | { readonly kind: 'regex'; readonly pattern: string }
  | { readonly kind: 'user'; readonly user: string; readonly mechanism?: string; readonly realm?: string }
  | {
      readonly kind: 'group';
      readonly dn: DnForms;
      /** Undefined for the defaults, groupOfNames and member. */
      readonly objectClass?: ObjectClass;
      readonly attribute?: AttributeDescription;
    }
  | { readonly kind: 'search'; readonly base: DnForms; readonly scope: Scope; readonly filter?: Filter };

const DN_RULE = /^dn(?:\.(exact|regex|children|subtree|onelevel))?: */i;
const USER_RULE = /^u(?:\.([^:/]*)(?:\/([^:]*))?)?:(.*)$/is;
const GROUP_RULE = /^group(?:\/([^/:]*)(?:\/([^:]*))?|[^:]*):/i;
const STYLES: Readonly<Record<Scope, string>> = {
  base: '',
  one: '.onelevel',
  sub: '.subtree',
  children: '.children',
};
const SCOPES: Readonly<Record<string, Scope>> = { onelevel: 'one', subtree: 'sub', children: 'children' };

function dnFrom(text: string, start: number, schema: Schema): Parsed<DnForms> {
  const dn = dnForms(text.slice(start), schema);
  return dn.ok ? dn : failed(dn.error.message, start + dn.error.start, start + dn.error.end);
}

function dnRule(text: string, start: number, style: string, schema: Schema): Parsed<AuthzRule> {
  if (text.slice(start) === '*') return parsed({ kind: 'anyUser' });
  if (style === 'regex') return parsed({ kind: 'regex', pattern: text.slice(start) });
  const dn = dnFrom(text, start, schema);
  return dn.ok ? parsed({ kind: 'dn', scope: SCOPES[style] ?? 'base', dn: dn.value }) : dn;
}

function groupRule(
  text: string,
  [prefix, className, member]: RegExpExecArray,
  schema: Schema,
): Parsed<AuthzRule> {
  const objectClass = className === undefined ? undefined : schema.objectClass(className);
  if (className !== undefined && !objectClass)
    return failed(`The schema has no class \`${className}\`.`, 0, prefix.length);
  const attribute = member === undefined ? undefined : schema.describe(member);
  if (member !== undefined && !attribute)
    return failed(`The schema has no attribute \`${member}\`.`, 0, prefix.length);
  const dn = dnFrom(text, prefix.length, schema);
  return dn.ok ? parsed({ kind: 'group', dn: dn.value, objectClass, attribute }) : dn;
}

function searchRule(text: string, schema: Schema): Parsed<AuthzRule> {
  const url = parseLdapUrl(text);
  if (!url.ok) return url;
  const { scheme, host, attributes, extensions, scope = 'base' } = url.value;
  if (scheme !== 'ldap' || host || attributes.length > 0 || extensions.length > 0) {
    return failed(
      'Write this URL as `ldap:///base??scope?filter`, with no host, attributes or extensions.',
      0,
      text.length,
    );
  }
  const base = dnForms(url.value.dn, schema);
  if (!base.ok) return failed(base.error.message, 0, text.length);
  const filter = url.value.filter === undefined ? undefined : parseFilter(url.value.filter);
  if (filter && !filter.ok) return failed(filter.error.message, 0, text.length);
  return parsed({ kind: 'search', base: base.value, scope, filter: filter?.value });
}

export function parseAuthzRule(text: string, schema: Schema): Parsed<AuthzRule> {
  const dn = DN_RULE.exec(text);
  if (dn) return dnRule(text, dn[0].length, dn[1]?.toLowerCase() ?? 'exact', schema);
  if (/^dn/i.test(text)) {
    return failed(
      'Expected `dn:`, or `dn.` with exact, onelevel, subtree, children or regex.',
      0,
      text.length,
    );
  }
  const user = USER_RULE.exec(text);
  if (user) return parsed({ kind: 'user', mechanism: user[1], realm: user[2], user: user[3] ?? '' });
  const group = GROUP_RULE.exec(text);
  if (group) return groupRule(text, group, schema);
  return /^[^=]*:\/\//.test(text) ? searchRule(text, schema) : dnRule(text, 0, 'exact', schema);
}

export function escapeUrlPart(text: string): string {
  return text.replace(/[^\w;:@&=+$,/.!~*'()-]+/g, (unsafe) => encodeURIComponent(unsafe));
}

export function formatAuthzRule(rule: AuthzRule, form: keyof DnForms): string {
  switch (rule.kind) {
    case 'anyUser':
      return 'dn:*';
    case 'dn':
      return `dn${STYLES[rule.scope]}:${rule.dn[form]}`;
    case 'regex':
      return `dn.regex:${rule.pattern}`;
    case 'user':
      return `u${rule.mechanism === undefined ? '' : `.${rule.mechanism}`}${rule.realm === undefined ? '' : `/${rule.realm}`}:${rule.user}`;
    case 'group':
      return `${['group', rule.objectClass?.name, rule.attribute?.name].filter(Boolean).join('/')}:${rule.dn[form]}`;
    case 'search': {
      const filter = rule.filter ? `?${escapeUrlPart(formatFilter(rule.filter))}` : '';
      return `ldap:///${escapeUrlPart(rule.base[form])}??${rule.scope === 'children' ? 'subordinate' : rule.scope}${filter}`;
    }
  }
}
