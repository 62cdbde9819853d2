import { memoize } from '@/lib/base/memo';
import type {
  AccessTarget,
  AttributeSelector,
  DnSelector,
  ValueSelector,
} from '@/lib/config/grammars/access/types';
import { HIDDEN_VALUE } from '@/lib/config/stand-ins';
import { type NormalDn, ROOT_DN, inScope } from '@/lib/ldap/dn/normal-dn';
import { formatFilter } from '@/lib/ldap/filter/filter';
import type { Pattern } from '@/lib/ldap/pattern/pattern';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type AttributeDescription, isSubtype, isSubtypeOf } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { compileEntryFilter } from '../omitted-attributes';
import type { SimulatedServer } from '../simulated-server';
import { type Truth, Unknown } from '../truth';
import type { Requester, TargetEntry } from './request';

export function testPattern(pattern: Pattern, text: string): Truth {
  if (!pattern.undecidable) return pattern.test(text);
  return new Unknown(`The pattern ${pattern.source} cannot be run here: ${pattern.undecidable}.`);
}

export function compileDnSelector(selector: DnSelector): (dn: NormalDn) => Truth {
  if (selector.style === 'regex') return memoize((dn) => testPattern(selector.pattern, dn));
  return (dn) => inScope(dn, selector.dn, selector.style);
}

/** In a rule, the children of the empty DN are nothing: slapd looks for a comma that is never there. */
function compileRuleDn(selector: DnSelector): (dn: NormalDn) => Truth {
  return selector.style === 'children' && selector.dn === ROOT_DN ? () => false : compileDnSelector(selector);
}

/** Equal for targets whose `dn` parts are the same. */
export function dnKeyOf({ dn }: AccessTarget): string {
  return dn ? `${dn.style} ${dn.style === 'regex' ? dn.pattern.source : dn.dn}` : '';
}

/** The first selector that includes or excludes the attribute decides. */
export function selectsAttribute(
  selectors: readonly AttributeSelector[],
  attribute: AttributeDescription,
): Truth {
  let otherwise: Truth = false;
  for (const selector of selectors) {
    if (selector.kind === 'attribute') {
      if (selector.exact ? attribute === selector.attribute : isSubtype(attribute, selector.attribute))
        return true;
    } else if (selector.kind === 'class') {
      const { name, must, may } = selector.objectClass;
      const isIn =
        name === 'extensibleObject' ||
        [must, may].some((types) => types.some((type) => isSubtypeOf(attribute.type, type)));
      if (selector.excluded) return isIn ? otherwise : true;
      if (isIn) return true;
    } else if (selector.name.toLowerCase() === attribute.type.name.toLowerCase()) {
      return true;
    } else if (/^[@+!]/.test(selector.name)) {
      otherwise = new Unknown(`The schema at hand has no class ${selector.name.slice(1)}.`);
    }
  }
  return otherwise;
}

const HIDDEN = new Unknown('A rule compares with a secret value, which viewers do not get. Ask an editor.');

function isHidden(selector: ValueSelector): boolean {
  if (selector.style === 'regex') return selector.pattern.source === HIDDEN_VALUE;
  return selector.style === 'equal' && selector.value === HIDDEN_VALUE;
}

export function selectsValue(selector: ValueSelector, value: Value | undefined, schema: Schema): Truth {
  if (value === undefined) return false;
  if (isHidden(selector)) return HIDDEN;
  if (selector.style === 'equal') return selector.rule.matches?.(value, selector.value, schema) ?? false;
  const text = typeof value === 'string' ? value : new TextDecoder().decode(value);
  if (selector.style === 'regex') return testPattern(selector.pattern, text);
  return selector.dn === ROOT_DN
    ? text === '' && selector.style === 'base'
    : inScope(text as NormalDn, selector.dn, selector.style);
}

const OPERATION_GROUPS: Readonly<Record<string, readonly string[]>> = {
  search: ['read'],
  compare: ['read'],
  add: ['write'],
  delete: ['write'],
  modify: ['write'],
  rename: ['write', 'modrdn'],
};

/** Whether a list as `restrict` or `op=` takes it names an operation. */
export function namesOperation(names: readonly string[], operation: string): boolean {
  return names.some(
    (name) => name === 'all' || name === operation || OPERATION_GROUPS[operation]?.includes(name),
  );
}

export function selectsOperation({ operations, control }: AccessTarget, { operation }: Requester): Truth {
  if (!operations && !control) return true;
  if (!operation)
    return new Unknown('A rule depends on the operation or its controls. Ask about a whole operation.');
  return !control && namesOperation(operations?.names ?? [], operation);
}

export interface EntryTests {
  readonly dn?: (dn: NormalDn) => Truth;
  readonly filter?: (entry: TargetEntry) => Truth;
}

export function compileEntryTests({ dn, filter }: AccessTarget, server: SimulatedServer): EntryTests {
  const matches = filter && compileEntryFilter(server, filter.filter, { inAccessRule: true });
  const isMasked = !!filter && formatFilter(filter.filter).includes(HIDDEN_VALUE);
  // One entry is usually asked about many times in a row.
  let lastEntry: TargetEntry | undefined;
  let lastResult: Truth = false;
  return {
    dn: dn && compileRuleDn(dn),
    filter:
      matches &&
      ((entry) => {
        if (entry !== lastEntry) lastResult = isMasked ? HIDDEN : (entry.unknownContents ?? matches(entry));
        lastEntry = entry;
        return lastResult;
      }),
  };
}
