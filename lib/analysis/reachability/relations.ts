// Compares two selectors or conditions without any data. When in doubt, each test returns false.
import type { Condition, DnSelector } from '@/lib/config/grammars/access/types';
import {
  type NormalDn,
  ROOT_DN,
  dnDepth,
  inScope,
  isWithin,
  normalizeDn,
  parentDn,
} from '@/lib/ldap/dn/normal-dn';
import { fromByteText } from '@/lib/ldap/pattern/tree';
import type { Schema } from '@/lib/ldap/schema/schema';

export type ScopeSelector = Exclude<DnSelector, { style: 'regex' }>;

/** A scope that holds all that a selector does. For a pattern it comes from the DN that it ends in. */
export function enclosingScope(selector: DnSelector, schema: Schema): ScopeSelector | undefined {
  if (selector.style !== 'regex') return selector;
  const { anchoredEnd, tail } = selector.pattern.shape;
  const comma = tail.indexOf(',');
  const dn =
    anchoredEnd && comma >= 0
      ? normalizeDn(fromByteText(tail.slice(comma + 1)).toLowerCase(), schema)
      : undefined;
  return dn?.ok && dn.value ? { style: 'children', dn: dn.value } : undefined;
}

export function scopeCovers(wide: ScopeSelector, narrow: ScopeSelector): boolean {
  if (narrow.style === 'base') return inScope(narrow.dn, wide.dn, wide.style);
  if (wide.style === 'base') return false;
  if (wide.style === 'one') return narrow.style === 'one' && narrow.dn === wide.dn;
  return (
    isWithin(narrow.dn, wide.dn) &&
    !(wide.style === 'children' && narrow.style === 'sub' && narrow.dn === wide.dn)
  );
}

export function scopesOverlap(a: ScopeSelector, b: ScopeSelector): boolean {
  if (a.style === 'base') return inScope(a.dn, b.dn, b.style);
  if (b.style === 'base') return scopesOverlap(b, a);
  const [upper, lower] = a.dn.length <= b.dn.length ? [a, b] : [b, a];
  if (!isWithin(lower.dn, upper.dn)) return false;
  return (
    upper.style !== 'one' ||
    upper.dn === lower.dn ||
    (lower.style === 'sub' && dnDepth(lower.dn) === dnDepth(upper.dn) + 1)
  );
}

export function dnCovers(wide: DnSelector, narrow: DnSelector, schema: Schema): boolean {
  if (wide.style === 'regex') {
    return narrow.style === 'regex'
      ? wide.pattern.includes(narrow.pattern)
      : narrow.style === 'base' && wide.pattern.test(narrow.dn);
  }
  const scope = enclosingScope(narrow, schema);
  return !!scope && scopeCovers(wide, scope);
}

function fixedScope(condition: Condition): ScopeSelector | undefined {
  if (condition.kind !== 'dn' || typeof condition.dn !== 'string') return undefined;
  const { scope, dn } = condition;
  return typeof scope === 'number' || scope === 'ending' ? undefined : { style: scope, dn };
}

/** Equal for two conditions that always agree on one entry. Undefined for one that uses its rule's captures. */
export function conditionKey(condition: Condition, inSameRule = false): string | undefined {
  const template =
    'pattern' in condition
      ? condition.pattern
      : 'expression' in condition
        ? condition.expression
        : 'text' in condition
          ? condition.text
          : 'dn' in condition
            ? condition.dn
            : '';
  if (
    condition.kind === 'dynacl' ||
    (typeof template !== 'string' && template.references.length > 0 && !inSameRule)
  )
    return undefined;
  return Object.entries(condition)
    .map(([field, value]: [string, unknown]) => {
      if (field === 'span' || typeof value !== 'object' || value === null)
        return field === 'span' ? '' : String(value);
      return 'name' in value
        ? String(value.name)
        : 'source' in value
          ? String(value.source)
          : Object.values(value).join();
    })
    .join('\n');
}

export function needsBind(condition: Condition, real = false): boolean {
  if (condition.kind === 'group') return !real;
  return (
    (condition.kind === 'users' ||
      condition.kind === 'self' ||
      condition.kind === 'dn' ||
      condition.kind === 'dnattr') &&
    condition.real === real
  );
}

export function implies(narrow: Condition, wide: Condition, inSameRule: boolean): boolean {
  if (wide.kind === 'everyone') return true;
  if (wide.kind === 'users') return needsBind(narrow, wide.real);
  if (wide.kind === 'strength')
    return narrow.kind === 'strength' && narrow.field === wide.field && narrow.minimum >= wide.minimum;
  if (wide.kind !== narrow.kind || ('real' in wide && 'real' in narrow && wide.real !== narrow.real))
    return false;
  if (wide.kind === 'anonymous') return true;
  const [wideScope, narrowScope] = [fixedScope(wide), fixedScope(narrow)];
  if (wideScope && narrowScope) return scopeCovers(wideScope, narrowScope);
  if (
    wide.kind === 'group' &&
    narrow.kind === 'group' &&
    typeof wide.dn === 'string' &&
    wide.dn !== narrow.dn
  )
    return false;
  const key = conditionKey(wide, inSameRule);
  return key !== undefined && key === conditionKey(narrow, inSameRule);
}

export function areExclusive(a: Condition, b: Condition): boolean {
  if (a.kind === 'anonymous') return needsBind(b, a.real);
  if (b.kind === 'anonymous') return needsBind(a, b.real);
  const [first, second] = [fixedScope(a), fixedScope(b)];
  return (
    !!first && !!second && 'real' in a && 'real' in b && a.real === b.real && !scopesOverlap(first, second)
  );
}

export function ancestorsOf(dn: NormalDn): NormalDn[] {
  const ancestors = [dn];
  for (let above = dn; above !== ROOT_DN;) ancestors.push((above = parentDn(above)));
  return ancestors;
}
