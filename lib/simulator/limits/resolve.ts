import { capitalized } from '@/lib/base/sentence';
import type {
  LimitChanges,
  LimitName,
  LimitSelector,
  LimitValue,
  LimitsRule,
} from '@/lib/config/grammars/core/limits';
import { valueIf } from '@/lib/config/model/settings';
import type { Config, Database } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { describeDnSelector } from '../access/describe';
import { GroupMembership } from '../access/groups';
import { compileDnSelector } from '../access/target';
import type { SimulatedDatabase } from '../simulated-server';
import { type Trace, matchOutcome } from '../trace';
import type { Truth, Unknown } from '../truth';

export interface Limit<V = number | 'unlimited' | 'disabled'> {
  readonly value: V;
  /** Where it is set. For slapd's default, the database's line. */
  readonly span: Span;
  readonly source: 'default' | 'global' | 'database' | 'limits' | 'rootdn';
}

export type Limits = Readonly<Record<LimitName, Limit>>;

type WrittenLimits = Record<LimitName, Limit<LimitValue>>;

interface LimitsLine {
  readonly rule: LimitsRule;
  readonly limits: Limits;
  readonly matches: (requester: NormalDn, base: NormalDn) => Truth;
}

export interface LimitsTable {
  /** The first that matches wins. */
  readonly lines: readonly LimitsLine[];
  readonly otherwise: Limits;
}

const DEFAULTS: Readonly<Record<LimitName, LimitValue>> = {
  'size.soft': 500,
  'size.hard': 'inherit',
  'size.unchecked': 'unlimited',
  'size.pr': 'unlimited',
  'size.prtotal': 'inherit',
  'time.soft': 3600,
  'time.hard': 'inherit',
};

export const LIMIT_NAMES = Object.keys(DEFAULTS) as LimitName[];

function allLimits<V>(make: (name: LimitName) => Limit<V>): Record<LimitName, Limit<V>> {
  return Object.fromEntries(LIMIT_NAMES.map((name) => [name, make(name)])) as Record<LimitName, Limit<V>>;
}

function withChanges(
  before: WrittenLimits,
  changes: readonly LimitChanges[],
  span: Span,
  source: Limit['source'],
): WrittenLimits {
  const given = Object.assign({}, ...changes) as LimitChanges;
  return allLimits((name) =>
    given[name] === undefined ? before[name] : { value: given[name], span, source },
  );
}

function amount({ value }: Limit<LimitValue>): number {
  return typeof value === 'number' ? value : Infinity;
}

/** On a `limits` line only, slapd raises a hard limit to the soft one and lowers the page size to the total. */
function reconciled(written: WrittenLimits): WrittenLimits {
  const result = { ...written };
  for (const kind of ['size', 'time'] as const) {
    if (amount(written[`${kind}.hard`]) < amount(written[`${kind}.soft`]))
      result[`${kind}.hard`] = written[`${kind}.soft`];
  }
  if (
    typeof written['size.pr'].value === 'number' &&
    amount(written['size.prtotal']) < amount(written['size.pr'])
  )
    result['size.pr'] = written['size.prtotal'];
  return result;
}

function withInheritanceResolved(written: WrittenLimits): Limits {
  const follow = (limit: Limit<LimitValue>, leader: Limit<LimitValue>): Limit =>
    (limit.value === 'inherit' ? leader : limit) as Limit;
  // A soft limit of 0 returns nothing by default, but does not bound what a client may ask for.
  const hardOf = (kind: 'size' | 'time'): Limit => {
    const hard = follow(written[`${kind}.hard`], written[`${kind}.soft`]);
    return hard.value === 0 ? { ...hard, value: 'unlimited' } : hard;
  };
  return {
    ...(written as Limits),
    'size.hard': hardOf('size'),
    'time.hard': hardOf('time'),
    'size.prtotal': follow(written['size.prtotal'], follow(written['size.hard'], written['size.soft'])),
  };
}

function compileSelector(selector: LimitSelector, { server }: SimulatedDatabase): LimitsLine['matches'] {
  switch (selector.kind) {
    case 'everyone':
      return () => true;
    case 'anonymous':
    case 'users':
      return (requester) => (requester === ROOT_DN) === (selector.kind === 'anonymous');
    case 'group': {
      const groups = new GroupMembership(server, selector);
      return (requester) => groups.has(selector.dn, requester);
    }
    case 'dn': {
      const test = compileDnSelector(selector.selector);
      const { selector: part, subject } = selector;
      // As in access rules, a scope finds nothing below the empty DN.
      const matches =
        part.style !== 'regex' && part.dn === ROOT_DN
          ? (dn: NormalDn): Truth => dn === ROOT_DN && test(dn)
          : test;
      return (requester, base) =>
        subject === 'this' ? matches(base) : requester !== ROOT_DN && matches(requester);
    }
  }
}

interface GlobalLimits {
  readonly all: { changes: readonly LimitChanges[]; span: Span }[];
  /** How many of them stand before each database. */
  readonly countBefore: Map<Database, number>;
}

const globalLimits = new WeakMap<Config, GlobalLimits>();

function globalLimitsOf(config: Config): GlobalLimits {
  const known = globalLimits.get(config);
  if (known) return known;
  const changesOf = new Map(
    config.global.settings.map((setting) => [setting.directive, valueIf(setting, 'sizelimit', 'timelimit')]),
  );
  const found: GlobalLimits = { all: [], countBefore: new Map() };
  for (const { directive, database } of config.statements) {
    if (database && !found.countBefore.has(database)) found.countBefore.set(database, found.all.length);
    const changes = changesOf.get(directive);
    if (changes) found.all.push({ changes, span: directive.span });
  }
  globalLimits.set(config, found);
  return found;
}

/**
 * A database starts from the global limits set before it, and a `limits` line from the database's set before
 * that line.
 */
function buildTable(database: SimulatedDatabase): LimitsTable {
  const globals = globalLimitsOf(database.server.config);
  let current: WrittenLimits = allLimits((name) => ({
    value: DEFAULTS[name],
    span: database.span,
    source: 'default',
  }));
  for (const { changes, span } of globals.all.slice(
    0,
    database.definition && globals.countBefore.get(database.definition),
  ))
    current = withChanges(current, changes, span, 'global');
  const lines: LimitsLine[] = [];
  for (const setting of database.definition?.settings ?? []) {
    const changes = valueIf(setting, 'sizelimit', 'timelimit');
    if (changes) current = withChanges(current, changes, setting.directive.span, 'database');
    const rule = valueIf(setting, 'limits');
    if (rule)
      lines.push({
        rule,
        limits: withInheritanceResolved(reconciled(withChanges(current, rule.changes, rule.span, 'limits'))),
        matches: compileSelector(rule.selector, database),
      });
  }
  return { lines, otherwise: withInheritanceResolved(current) };
}

const tables = new WeakMap<SimulatedDatabase, LimitsTable>();

export function limitsTable(database: SimulatedDatabase): LimitsTable {
  const table = tables.get(database) ?? buildTable(database);
  tables.set(database, table);
  return table;
}

export function describeLimitSelector(selector: LimitSelector, holds = true): string {
  const is = holds ? 'is' : 'is not';
  if (selector.kind === 'dn')
    return `the ${selector.subject === 'this' ? "search's base" : 'requester'} ${is} ${describeDnSelector(selector.selector)}`;
  if (selector.kind === 'group') return `the requester ${is} a member of ${selector.dn}`;
  return `the requester ${is} ${{ everyone: 'anyone at all', anonymous: 'anonymous', users: 'signed in' }[selector.kind]}`;
}

export function limitsFor(
  database: SimulatedDatabase,
  requester: NormalDn,
  base: NormalDn,
  trace?: Trace,
): Limits | Unknown {
  if (requester === database.rootDn) {
    const span = database.lineOf('rootdn');
    trace?.add(span, {
      kind: 'implicit',
      outcome: 'matched',
      text: 'rootdn',
      reason: 'No limit applies to the rootdn.',
    });
    return allLimits(() => ({ value: 'unlimited', span, source: 'rootdn' }));
  }
  const { lines, otherwise } = limitsTable(database);
  for (const [position, { rule, limits, matches }] of lines.entries()) {
    const truth = matches(requester, base);
    const reason = (): string =>
      typeof truth === 'boolean'
        ? `${capitalized(describeLimitSelector(rule.selector, truth))}.`
        : truth.reason;
    trace?.add(rule.span, { kind: 'limit', outcome: matchOutcome(truth), position, reason: reason() });
    if (truth !== false) return truth === true ? limits : truth;
  }
  const { span, source } = otherwise['size.soft'];
  const whose = source === 'default' ? "slapd's defaults" : `the ${source} settings`;
  trace?.add(span, {
    kind: 'implicit',
    outcome: 'matched',
    text: 'default limits',
    reason: `No limits line matches, so ${whose} hold.`,
  });
  return otherwise;
}
