// The entries and DNs that a SASL login can be mapped to, whatever its name.
import { parseAuthzRule } from '@/lib/ldap/authz-rule';
import { type NormalDn, type Scope, inScope, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import { compileFilter } from '@/lib/ldap/filter/filter-match';
import { compilePattern } from '@/lib/ldap/pattern/pattern';
import { rewriteProgramOf } from '@/lib/simulator/identity/map';
import type { RewriteRule } from '@/lib/simulator/identity/rewrite-program';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';

/** Stands for a capture while a mapping's result is parsed. */
const CAPTURE = /zzcapture(\d)zz/;

/** An item of a mapping's filter that compares an attribute with a part of the login name. */
interface LoginAttribute {
  readonly name: string;
  readonly group: number;
  /** What stands before and after that part in the value. */
  readonly around: readonly [string, string];
}

export type MappingTarget = { readonly rule: RewriteRule } & (
  | { readonly kind: 'fixed'; readonly dn: NormalDn }
  | { readonly kind: 'pattern'; readonly matches: (dn: NormalDn) => boolean }
  | {
      readonly kind: 'search';
      readonly matches: (entry: Entry) => boolean;
      readonly attributes: readonly LoginAttribute[];
    }
  /** Its result cannot be read without a login name, so it may be any account. */
  | { readonly kind: 'unknown' }
);

function dnMatcher(dn: NormalDn, scope: Scope): (candidate: NormalDn) => boolean {
  if (!CAPTURE.test(dn)) return (candidate) => inScope(candidate, dn, scope);
  const literal = dn.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(new RegExp(CAPTURE, 'g'), '.*');
  const pattern = compilePattern(`${scope === 'base' ? '^' : '(^|,)'}${literal}$`);
  return (candidate) => !pattern.ok || pattern.value.test(candidate);
}

/** The filter with a test for presence in place of each item that holds a capture. Those go into `found`. */
function withoutCaptures(filter: Filter, found: LoginAttribute[]): Filter {
  if ('filters' in filter)
    return { ...filter, filters: filter.filters.map((each) => withoutCaptures(each, found)) };
  if (!CAPTURE.test(JSON.stringify(filter))) return filter;
  if (filter.kind === 'equality') {
    const [before = '', group, after = '', ...more] = String(filter.value).split(CAPTURE);
    if (more.length === 0)
      found.push({ name: filter.attribute, group: Number(group), around: [before, after] });
  }
  return { kind: 'present', attribute: ('attribute' in filter && filter.attribute) || 'objectClass' };
}

function targetOf({ schema }: SimulatedServer, rule: RewriteRule): MappingTarget {
  const text = rule.result.value.replace(/\$(\d)|%(\d)(?![\da-f])/gi, 'zzcapture$1$2zz');
  const target = parseAuthzRule(text, schema);
  if (!target.ok) return { rule, kind: 'unknown' };
  const { value } = target;
  if (value.kind === 'dn')
    return CAPTURE.test(text)
      ? { rule, kind: 'pattern', matches: dnMatcher(value.dn.normal, 'base') }
      : { rule, kind: 'fixed', dn: value.dn.normal };
  if (value.kind !== 'search' || !value.filter) return { rule, kind: 'unknown' };
  const attributes: LoginAttribute[] = [];
  const isInScope = dnMatcher(value.base.normal, value.scope);
  const passes = compileFilter(withoutCaptures(value.filter, attributes), schema);
  const matches = (entry: Entry): boolean => isInScope(entry.normalDn) && passes(entry) === true;
  return { rule, kind: 'search', matches, attributes };
}

export function mappingTargets(server: SimulatedServer): MappingTarget[] {
  return rewriteProgramOf(server.config).rules.map((rule) => targetOf(server, rule));
}

/** A login name that the mapping's pattern takes, with this text as one of its captures. */
export function loginNameWith(
  { schema }: SimulatedServer,
  { pattern }: RewriteRule,
  group: number,
  text: string,
): NormalDn | undefined {
  for (const sample of pattern?.samples() ?? []) {
    const capture = pattern?.match(sample)?.[group];
    if (!capture || capture.start < 0) continue;
    const name = normalizeDn(sample.slice(0, capture.start) + text + sample.slice(capture.end), schema);
    if (name.ok && pattern.test(name.value)) return name.value;
  }
  return undefined;
}
