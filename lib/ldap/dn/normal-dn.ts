import { failed, parsed, type Parsed } from '../parsed';
import type { Schema } from '../schema/schema';
import { escapeDnValue, readRdn, type ParsedAva } from './dn';

declare const normal: unique symbol;
/** A DN as `slapdn -N` prints it. Every comma in it separates RDNs. */
export type NormalDn = string & { readonly [normal]: true };

export type Scope = 'base' | 'one' | 'sub' | 'children';

/** The empty DN: the root of the tree, and also the anonymous identity. */
export const ROOT_DN = '' as NormalDn;

export interface DnForms {
  readonly pretty: string;
  readonly normal: NormalDn;
}

export interface DnOptions {
  /** Takes attributes that the schema lacks as case-insensitive text, where slapd would refuse the DN. */
  readonly allowUnknown?: boolean;
}

interface AvaForms {
  readonly name: string;
  readonly pretty: string;
  readonly normal: string;
}

const MAX_DN_LENGTH = 8192;
const MAX_CACHED_PARENTS = 20_000;
const COMMA = 44;
// Most DNs of a directory share a few parents, so only their first RDN needs work.
const parentCaches = new WeakMap<Schema, Map<string, DnForms>>();

function avaForms(ava: ParsedAva, schema: Schema, options: DnOptions): Parsed<AvaForms> {
  const description = options.allowUnknown ? schema.describeLoosely(ava.type) : schema.describe(ava.type);
  const typeEnd = ava.start + ava.type.length;
  if (!description) return failed(`The schema has no attribute \`${ava.type}\`.`, ava.start, typeEnd);
  const { name, syntax, equality, ordered } = description.type;
  if (ordered)
    return failed(`\`${name}\` has ordered values, so it cannot name an entry.`, ava.start, typeEnd);
  if (ava.value === '') return failed(`\`${name}\` needs a value.`, ava.start, ava.end);

  const isValid =
    typeof ava.value === 'string' && (!syntax.implemented || syntax.validate(ava.value, schema));
  const pretty = isValid ? (syntax.pretty?.(ava.value, schema) ?? ava.value) : undefined;
  const normal =
    pretty && equality && !equality.keepsDnValue ? equality.normalize(pretty, schema) : ava.value;
  if (!pretty || !normal) {
    return failed(`This is not a valid value of \`${name}\` (${syntax.name}).`, ava.valueStart, ava.end);
  }
  const prettyAva = `${name}=${escapeDnValue(pretty)}`;
  return parsed({
    name,
    pretty: prettyAva,
    normal: normal === pretty ? prettyAva : `${name}=${escapeDnValue(normal)}`,
  });
}

function rdnForms(
  avas: readonly ParsedAva[],
  schema: Schema,
  options: DnOptions,
): Parsed<Omit<AvaForms, 'name'>> {
  const forms: AvaForms[] = [];
  for (const ava of avas) {
    const form = avaForms(ava, schema, options);
    if (!form.ok || avas.length === 1) return form;
    if (forms.some(({ name }) => name === form.value.name)) {
      return failed(`\`${form.value.name}\` stands twice in one RDN.`, ava.start, ava.end);
    }
    forms.push(form.value);
  }
  forms.sort((a, b) => (a.name < b.name ? -1 : 1));
  return parsed({
    pretty: forms.map((form) => form.pretty).join('+'),
    normal: forms.map((form) => form.normal).join('+'),
  });
}

/** Most RDNs are one value that needs no escape, and those need no parser. */
const PLAIN_RDN = /([a-z]+)=([\w.@-]+(?: [\w.@-]+)*)(?=,|$)/iy;

function plainRdnAt(text: string, start: number): Parsed<{ avas: ParsedAva[]; end: number }> | undefined {
  PLAIN_RDN.lastIndex = start;
  const [, type, value] = PLAIN_RDN.exec(text) ?? [];
  if (type === undefined || value === undefined) return undefined;
  const end = PLAIN_RDN.lastIndex;
  return parsed({ avas: [{ type, value, start, valueStart: end - value.length, end }], end });
}

function formsFrom(text: string, start: number, schema: Schema, options: DnOptions): Parsed<DnForms> {
  const rdn = plainRdnAt(text, start) ?? readRdn(text, start);
  if (!rdn.ok) return rdn;
  const own = rdnForms(rdn.value.avas, schema, options);
  if (!own.ok) return own;
  if (rdn.value.end === text.length)
    return parsed({ pretty: own.value.pretty, normal: own.value.normal as NormalDn });
  const parent = parentForms(text, rdn.value.end + 1, schema, options);
  if (!parent.ok) return parent;
  // `join` makes a flat string, which is smaller and quicker to hash than the rope that `+` makes.
  const pretty = [own.value.pretty, parent.value.pretty].join(',');
  const isNormal = own.value.normal === own.value.pretty && parent.value.normal === parent.value.pretty;
  const normal = isNormal ? pretty : [own.value.normal, parent.value.normal].join(',');
  return parsed({ pretty, normal: normal as NormalDn });
}

function parentForms(text: string, start: number, schema: Schema, options: DnOptions): Parsed<DnForms> {
  let cache = parentCaches.get(schema);
  if (!cache || cache.size > MAX_CACHED_PARENTS)
    parentCaches.set(schema, (cache = new Map<string, DnForms>()));
  const key = text.slice(start);
  const cached = cache.get(key);
  if (cached) return parsed(cached);
  const forms = formsFrom(text, start, schema, {});
  if (forms.ok) cache.set(key, forms.value);
  return forms.ok || !options.allowUnknown ? forms : formsFrom(text, start, schema, options);
}

/** One DN is often read several times in a row. */
let last: { text: string; schema: Schema; forms: Parsed<DnForms> } | undefined;

/** The pretty and the normal form in one pass. */
export function dnForms(text: string, schema: Schema, options: DnOptions = {}): Parsed<DnForms> {
  if (text === '') return parsed({ pretty: '', normal: ROOT_DN });
  if (text.length > MAX_DN_LENGTH)
    return failed(`A DN may have at most ${MAX_DN_LENGTH} bytes.`, 0, text.length);
  if (last?.text === text && last.schema === schema) return last.forms;
  const forms = formsFrom(text, 0, schema, options);
  if (forms.ok && !options.allowUnknown) last = { text, schema, forms };
  return forms;
}

export function normalizeDn(text: string, schema: Schema, options?: DnOptions): Parsed<NormalDn> {
  const forms = dnForms(text, schema, options);
  return forms.ok ? parsed(forms.value.normal) : forms;
}

/** The DN as slapd stores and returns it: values keep their case, names and escapes are made regular. */
export function prettyDn(text: string, schema: Schema, options?: DnOptions): Parsed<string> {
  const forms = dnForms(text, schema, options);
  return forms.ok ? parsed(forms.value.pretty) : forms;
}

export function parentDn(dn: NormalDn): NormalDn {
  const comma = dn.indexOf(',');
  return comma < 0 ? ROOT_DN : (dn.slice(comma + 1) as NormalDn);
}

/** The DN of an RDN below a parent, both in the same form. */
export function childDn(rdn: NormalDn, parent: NormalDn): NormalDn;
export function childDn(rdn: string, parent: string): string;
export function childDn(rdn: string, parent: string): string {
  return parent === '' ? rdn : `${rdn},${parent}`;
}

/** The first RDN of a DN in pretty or normal form. */
export function leadingRdn(dn: string): string {
  const comma = dn.indexOf(',');
  return comma < 0 ? dn : dn.slice(0, comma);
}

export function dnDepth(dn: NormalDn): number {
  let depth = dn === ROOT_DN ? 0 : 1;
  for (let at = dn.indexOf(','); at >= 0; at = dn.indexOf(',', at + 1)) depth++;
  return depth;
}

/** Whether `dn` is `base` or lies below it. */
export function isWithin(dn: NormalDn, base: NormalDn): boolean {
  const extra = dn.length - base.length;
  if (extra <= 0) return dn === base;
  return base === ROOT_DN || (dn.charCodeAt(extra - 1) === COMMA && dn.endsWith(base));
}

export function inScope(dn: NormalDn, base: NormalDn, scope: Scope): boolean {
  switch (scope) {
    case 'base':
      return dn === base;
    case 'sub':
      return isWithin(dn, base);
    case 'children':
      return dn.length > base.length && isWithin(dn, base);
    case 'one':
      return dn !== ROOT_DN && parentDn(dn) === base;
  }
}
