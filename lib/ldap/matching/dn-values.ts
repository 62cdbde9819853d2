import { dnForms, type DnForms } from '../normal-dn';
import type { Schema } from '../schema/schema';
import { parseLdapUrl } from '../url';
import type { Value } from '../value';

type Form = keyof DnForms;

const OPTIONAL_UID = /#'[01]*'B$/;
const AUTHZ_DN = /^dn(?:\.(exact|regex|children|subtree|onelevel))?:(.*)$/is;
const AUTHZ_GROUP = /^group(?:\/([^/:]+)(?:\/([^:]+))?)?:(.*)$/is;

export function dnValue(value: Value, schema: Schema, form: Form): string | undefined {
  const forms = typeof value === 'string' ? dnForms(value, schema) : undefined;
  return forms?.ok ? forms.value[form] : undefined;
}

export function rdnValue(value: Value, schema: Schema, form: Form): string | undefined {
  const dn = dnValue(value, schema, form);
  return dn?.includes(',') ? undefined : dn;
}

/** A DN that may end in `#'0101'B`, as uniqueMember holds. */
export function nameAndUidValue(value: Value, schema: Schema, form: Form): string | undefined {
  if (typeof value !== 'string') return undefined;
  const uid = OPTIONAL_UID.exec(value)?.[0] ?? '';
  const dn = dnValue(value.slice(0, value.length - uid.length), schema, form);
  return dn === undefined ? undefined : dn + uid;
}

function authzGroup(
  [, className, attribute, name = '']: RegExpExecArray,
  schema: Schema,
  form: Form,
): string | undefined {
  const objectClass = className && schema.objectClass(className)?.name;
  const member = attribute && schema.describe(attribute)?.name;
  const dn = dnValue(name, schema, form);
  if (dn === undefined || (className && !objectClass) || (attribute && !member)) return undefined;
  return `${['group', objectClass, member].filter(Boolean).join('/')}:${dn}`;
}

function authzUrl(text: string, schema: Schema, form: Form): string | undefined {
  const url = parseLdapUrl(text);
  if (!url.ok) return undefined;
  const { scheme, host, attributes, extensions, dn } = url.value;
  const isLocal = scheme === 'ldap' && !host && attributes.length === 0 && extensions.length === 0;
  return isLocal && dnValue(dn, schema, form) !== undefined ? text : undefined;
}

/** A value of authzTo or authzFrom, with the DN in it brought into `form`. */
export function authzValue(value: Value, schema: Schema, form: Form): string | undefined {
  if (typeof value !== 'string' || value === '') return undefined;
  if (value === '*' || /^dn:\*$/i.test(value)) return '*';
  if (/^u[:./]/i.test(value)) return /^u(\.[^:/]+(\/[^:]*)?)?:./is.test(value) ? value : undefined;
  if (/^ldap[si]?:/i.test(value)) return authzUrl(value, schema, form);
  const group = AUTHZ_GROUP.exec(value);
  if (group) return authzGroup(group, schema, form);
  const [, style, name = value] = AUTHZ_DN.exec(value) ?? [];
  const prefix =
    style === undefined || style.toLowerCase() === 'exact' ? 'dn:' : `dn.${style.toLowerCase()}:`;
  const dn = prefix === 'dn.regex:' ? name.trimStart() : dnValue(name, schema, form);
  return dn === undefined ? undefined : prefix + dn;
}
