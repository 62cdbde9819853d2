import { memoize } from '@/lib/base/memo';
import { mentions, parseSet } from '@/lib/config/grammars/access/set-expression';
import type { Template } from '@/lib/config/grammars/access/template';
import type { Condition } from '@/lib/config/grammars/access/types';
import { type NormalDn, ROOT_DN, dnDepth, inScope, isWithin, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { hasNormalValue } from '@/lib/ldap/entry';
import { isSubtype } from '@/lib/ldap/schema/types';
import { DEFAULT_PEERNAME } from '../connection';
import { whyOmitted } from '../omitted-attributes';
import type { SimulatedServer } from '../simulated-server';
import { type Truth, Unknown } from '../truth';
import { addressTester, expandedPatternTester, isInNetwork } from './address';
import type { Expanded, TemplateExpander } from './expansion';
import { GroupMembership } from './groups';
import type { AccessRequest } from './request';
import { SetEvaluator } from './sets';

export interface CompiledCondition {
  readonly condition: Condition;
  readonly test: (request: AccessRequest) => Truth;
  /** The condition's DN, pattern or set once the rule's captures are in it. */
  readonly expand?: (request: AccessRequest) => Expanded;
}

export interface ClauseContext {
  readonly server: SimulatedServer;
  readonly expansion: TemplateExpander;
  readonly ownValueOnly: boolean;
}

type Compiled = Omit<CompiledCondition, 'condition'>;
type Kind<K extends Condition['kind']> = Extract<Condition, { kind: K }>;

function requesterDn({ requester }: AccessRequest, real: boolean): NormalDn {
  return real ? requester.realDn : requester.dn;
}

function isAtLevel(dn: NormalDn, base: NormalDn, level: number): boolean {
  return isWithin(dn, base) && dnDepth(dn) - dnDepth(base) === level;
}

function withExpansion(
  expand: (request: AccessRequest) => Expanded,
  test: (text: string, request: AccessRequest) => Truth,
): Compiled {
  return {
    expand,
    test: (request) => {
      const text = expand(request);
      return typeof text === 'string' ? test(text, request) : (text ?? false);
    },
  };
}

/** A condition about a DN that is either fixed or made from the rule's captures. */
function compileDnCondition(
  dn: NormalDn | Template,
  { server, expansion }: ClauseContext,
  test: (dn: NormalDn, request: AccessRequest) => Truth,
): Compiled {
  if (typeof dn === 'string') return { test: (request) => test(dn, request) };
  const expand = expansion.compile(dn, 'name');
  const normalized = memoize((text: string) => {
    const normal = normalizeDn(text, server.schema);
    return normal.ok ? normal.value : undefined;
  });
  return withExpansion(
    (request) => {
      const text = expand(request);
      return typeof text === 'string' ? normalized(text) : text;
    },
    (text, request) => test(text as NormalDn, request),
  );
}

const CRASH = new Unknown(
  'A DN in a clause expands to nothing. slapd 2.5 crashes when it compares anonymous with that.',
);

function isInDnScope(requester: NormalDn, base: NormalDn, scope: Kind<'dn'>['scope']): Truth {
  if (scope === 'ending') return requester.endsWith(base);
  if (base === ROOT_DN) return requester === ROOT_DN && (scope === 'base' || scope === 'sub') && CRASH;
  // `level{0}` ought to be the DN itself, but slapd wants something below it.
  return typeof scope === 'number'
    ? scope > 0 && isAtLevel(requester, base, scope)
    : inScope(requester, base, scope);
}

function compileSelf({ real, level }: Kind<'self'>): Compiled {
  return {
    test: (request) => {
      const requester = requesterDn(request, real);
      const entry = request.entry.normalDn;
      if (requester === ROOT_DN || entry === ROOT_DN) return false;
      if (level === 0) return requester === entry;
      return level > 0 ? isAtLevel(requester, entry, level) : isAtLevel(entry, requester, -level);
    },
  };
}

function compileDnAttribute(
  { real, attribute }: Kind<'dnattr'>,
  { server, ownValueOnly }: ClauseContext,
): Compiled {
  const omitted = whyOmitted(server, attribute);
  return {
    test: (request) => {
      const requester = requesterDn(request, real);
      if (requester === ROOT_DN) return false;
      // With `selfwrite`, one may add oneself to a list that one is not in yet.
      if (ownValueOnly && !real) return true;
      const { unknownContents, normalDn, attributes } = request.entry;
      return (
        unknownContents ??
        (server.dataset.get(normalDn) && omitted) ??
        attributes.some(
          (held) => isSubtype(held.description, attribute) && hasNormalValue(held, requester, server.schema),
        )
      );
    },
  };
}

function compileSet({ expression }: Kind<'set'>, { server, expansion }: ClauseContext): Compiled {
  const sets = new SetEvaluator(server);
  const compiled = memoize((source: string) => {
    const tree = parseSet(source, server.schema);
    return tree.ok
      ? { evaluate: sets.compile(tree.value), needsUser: mentions(tree.value, 'user') }
      : undefined;
  });
  return withExpansion(expansion.compile(expression, 'name'), (source, { requester, entry }) => {
    const set = compiled(source);
    if (!set || (set.needsUser && requester.dn === ROOT_DN)) return false;
    const values = set.evaluate(requester.dn, entry);
    return values instanceof Unknown ? values : values.size > 0;
  });
}

function compileKind(condition: Condition, context: ClauseContext): Compiled {
  switch (condition.kind) {
    case 'everyone':
      return { test: () => true };
    case 'anonymous':
      return { test: (request) => requesterDn(request, condition.real) === ROOT_DN };
    case 'users':
      return { test: (request) => requesterDn(request, condition.real) !== ROOT_DN };
    case 'self':
      return compileSelf(condition);
    case 'dn':
      return compileDnCondition(condition.dn, context, (base, request) =>
        isInDnScope(requesterDn(request, condition.real), base, condition.scope),
      );
    case 'dn-regex': {
      const matches = expandedPatternTester();
      const expand = context.expansion.compile(condition.pattern, 'name-pattern');
      return withExpansion(expand, (source, request) =>
        matches(source, requesterDn(request, condition.real)),
      );
    }
    case 'dnattr':
      return compileDnAttribute(condition, context);
    case 'group': {
      const groups = new GroupMembership(context.server, condition);
      return compileDnCondition(condition.dn, context, (group, { requester, entry }) =>
        groups.has(group, requester.dn, entry, requester.isScanning),
      );
    }
    case 'set':
      return compileSet(condition, context);
    case 'address': {
      const matches = addressTester(condition, context.server.config);
      return withExpansion(context.expansion.compile(condition.text, 'address'), (text, { requester }) =>
        matches(text, requester.connection),
      );
    }
    case 'network': {
      const matches = memoize((peername: string) => isInNetwork(peername, condition.network));
      return { test: ({ requester }) => matches(requester.connection.peername ?? DEFAULT_PEERNAME) };
    }
    case 'strength':
      return { test: ({ requester }) => (requester.connection[condition.field] ?? 0) >= condition.minimum };
    case 'dynacl': {
      const unknown = new Unknown(
        `A clause leaves the decision to dynacl/${condition.name}, which is not modelled.`,
      );
      return { test: () => unknown };
    }
  }
}

export function compileCondition(condition: Condition, context: ClauseContext): CompiledCondition {
  const { test, expand } = compileKind(condition, context);
  return { condition, test, expand };
}
