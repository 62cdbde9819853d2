import { formatAuthzRule, parseAuthzRule } from '../authz-rule';
import { dnForms, leadingRdn, type DnForms } from '../dn/normal-dn';
import type { Schema } from '../schema/schema';
import type { Value } from '../value';

type Form = keyof DnForms;

const OPTIONAL_UID = /#'[01]*'B$/;

export function dnValue(value: Value, schema: Schema, form: Form): string | undefined {
  const forms = typeof value === 'string' ? dnForms(value, schema) : undefined;
  return forms?.ok ? forms.value[form] : undefined;
}

/** slapd ignores what follows the first RDN. */
export function rdnValue(value: Value, schema: Schema, form: Form): string | undefined {
  const dn = dnValue(value, schema, form);
  return dn && leadingRdn(dn);
}

/** A DN that may end in `#'0101'B`, as uniqueMember holds. */
export function nameAndUidValue(value: Value, schema: Schema, form: Form): string | undefined {
  if (typeof value !== 'string') return undefined;
  const uid = OPTIONAL_UID.exec(value)?.[0] ?? '';
  const dn = dnValue(value.slice(0, value.length - uid.length), schema, form);
  return dn === undefined ? undefined : dn + uid;
}

/** A value of authzTo or authzFrom, with the DN in it brought into `form`. */
export function authzValue(value: Value, schema: Schema, form: Form): string | undefined {
  const rule = typeof value === 'string' ? parseAuthzRule(value, schema) : undefined;
  return rule?.ok ? formatAuthzRule(rule.value, form) : undefined;
}
