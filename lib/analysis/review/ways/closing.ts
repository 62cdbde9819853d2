// The smallest edit that we know to close a way. Each candidate is proved by making the way's steps again.
import {
  WRITE_PRIVILEGES,
  ALL_PRIVILEGES,
  NEEDS,
  formatPrivileges,
  privilegeLetters,
} from '@/lib/config/grammars/access/privileges';
import { holdsUrls } from '@/lib/config/grammars/access/group';
import type { AccessClause, AccessRule } from '@/lib/config/grammars/access/types';
import type { Fix, TextEdit } from '@/lib/config/diagnostic';
import type { Config } from '@/lib/config/model/types';
import {
  type RuleWords,
  addingFirstRules,
  addingRuleBefore,
  formatRule,
  replacingClause,
  ruleWordsOf,
} from '@/lib/config/setting-edits';
import type { NormalDn, Scope } from '@/lib/ldap/dn/normal-dn';
import { type Filter, formatFilter } from '@/lib/ldap/filter/filter';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { SimulatedServer } from '@/lib/simulator/simulated-server';
import { SCOPE_STYLES } from '../../tighten/rules';
import { fullName, shortName } from './describe';
import type { TrustIndex } from './index/trust-index';
import { conditionOf } from './index/trusts';
import { mayWorkOn } from './repeat-way';
import type { FoundWay, Link } from './search';
import { type PassedCheck, effectiveDn } from './steps';
import type { Way } from './types';

/** The entries on which a clause is to allow no write. Without a field, that is all of its rule's. */
interface Protected {
  /** Follows the attribute's name, such as "of the members of cn=admins". */
  readonly words: string;
  readonly dn?: NormalDn;
  readonly filter?: Filter;
  /** A condition that holds on just these entries. */
  readonly condition?: string;
}

interface Candidate {
  readonly title: string;
  readonly effect: string;
  /** The rule as it then reads. */
  readonly rule: RuleWords;
  readonly edits: TextEdit[];
}

const MAX_LISTED_ENTRIES = 10;
/** The proofs of one row pass the same clause, so a few tell for all. */
const MAX_REPEATED = 10;

function inScopeFilter(dn: NormalDn, scope: Scope): Filter {
  return scope === 'base'
    ? { kind: 'equality', attribute: 'entryDN', value: dn }
    : {
        kind: 'extensible',
        attribute: 'entryDN',
        rule: SCOPE_STYLES[scope][1],
        dnAttributes: false,
        value: dn,
      };
}

/** All who match the trust that a link aims at, now and later if that can be said. */
function holdersOf(index: TrustIndex, { aim }: Link): Protected[] {
  if (!aim || aim.leaves) return [];
  const { trust } = aim;
  const condition = conditionOf(trust);
  const found: Protected[] = [];
  if (condition?.kind === 'group' && typeof condition.dn === 'string') {
    const words = `of the members of ${shortName(index, condition.dn)}`;
    const urls = index.readings.dynamicGroups.find((group) => group.trust === trust)?.urls ?? [];
    const filters = urls.flatMap(({ filter }) => filter ?? []);
    if (!holdsUrls(condition.attribute.type))
      found.push({ words, condition: `set=this & [${condition.dn}]/${condition.attribute.name}` });
    else found.push({ words, filter: filters.length > 1 ? { kind: 'or', filters } : filters[0] });
  }
  if (condition?.kind === 'set' && trust.kind === 'identity')
    found.push({
      words: 'of those whom the set admits',
      condition: `set=${condition.expression.source.replace(/(?<![\w/>-])user(?![^[]*\])\b/g, 'this')}`,
    });
  if (
    condition?.kind === 'dn' &&
    typeof condition.dn === 'string' &&
    condition.scope in SCOPE_STYLES &&
    condition.scope !== 'base'
  )
    found.push({
      words: `under ${shortName(index, condition.dn)}`,
      filter: inScopeFilter(condition.dn, condition.scope as Scope),
    });
  const dns = [...index.holders.of(trust)]
    .filter((identity) => index.identities.meansOf(identity))
    .map((identity) => index.population.dnOf(identity));
  const [only] = dns;
  if (only !== undefined && dns.length === 1) found.push({ words: `of ${shortName(index, only)}`, dn: only });
  else if (dns.length > 1 && dns.length <= MAX_LISTED_ENTRIES)
    found.push({
      words: `of the ${dns.length} identities that have these rights today`,
      filter: { kind: 'or', filters: dns.map((dn) => inScopeFilter(dn, 'base')) },
    });
  return found;
}

function protectedBy(index: TrustIndex, link: Link, { dn, attribute }: PassedCheck): Protected[] {
  const anywhere = { words: 'wherever this rule applies' };
  const becomesOther = link.method !== 'write';
  if (becomesOther && dn === effectiveDn(link.actor)) return [...holdersOf(index, link), anywhere];
  // An entry that stands for many, such as the writer's own, cannot be singled out.
  const isOwn = attribute.name !== 'children' && link.steps.some(({ actor }) => effectiveDn(actor) === dn);
  const isOfMany = isOwn || (link.method !== 'proxy' && link.aim?.targets.length !== 0);
  return isOfMany ? [anywhere] : [{ words: `of ${shortName(index, dn)}`, dn }, anywhere];
}

/** `self` also holds for whoever acts as the entry's owner, and `realself` does not. */
function* realSelf(index: TrustIndex, { steps }: Link, { clause }: PassedCheck): Generator<Candidate> {
  const { config } = index.server;
  const rule = ruleOf(index, clause);
  if (!rule || !clause || steps.every(({ actor }) => actor.actingAs === undefined)) return;
  const at = rule.clauses.indexOf(clause);
  const words = ruleWordsOf(config, rule);
  const changed = (words.clauses[at] ?? []).map((word) => word.replace(/^self$/i, 'realself'));
  if (!changed.includes('realself')) return;
  yield {
    title: 'Change self to realself',
    effect: `The clause on line ${config.locate(clause.span).line} then holds for an entry's owner, and not for those who act as them.`,
    rule: { ...words, clauses: words.clauses.toSpliced(at, 1, changed) },
    edits: replacingClause(config, rule, at, [changed]),
  };
}

function ruleOf(index: TrustIndex, clause: AccessClause | undefined): AccessRule | undefined {
  return index.permissionOf(clause)?.rule?.source;
}

function withoutWriting(
  words: readonly string[],
  { conditions, grant, control, ownValueOnly }: AccessClause,
  more: readonly string[],
): string[] {
  const kept = grant.adds & ~WRITE_PRIVILEGES & ~NEEDS.manage;
  const isAbsolute = (grant.adds | grant.removes) === ALL_PRIVILEGES;
  const access = isAbsolute ? formatPrivileges(kept) : `+${privilegeLetters(kept) || '0'}`;
  const who = words.slice(0, conditions.length).filter((word) => word !== '*' || more.length === 0);
  return [...who, ...more, (ownValueOnly ? 'self' : '') + access, ...(control === 'stop' ? [] : [control])];
}

function narrowedTarget(
  index: TrustIndex,
  rule: AccessRule,
  words: readonly string[],
  name: string,
  { dn, filter }: Protected,
): string[] {
  const usesCaptures = ruleWordsOf(index.server.config, rule)
    .clauses.flat()
    .some((word) => /\$[\d{]/.test(word));
  const isByDn = dn !== undefined && !usesCaptures;
  const filters = [
    rule.target.filter?.filter,
    filter,
    dn === undefined || isByDn ? undefined : inScopeFilter(dn, 'base'),
  ].filter((each) => !!each);
  const [only] = filters;
  return [
    ...(isByDn ? [`dn.base=${fullName(index, dn)}`] : words.filter((word) => /^dn\b/i.test(word))),
    ...(only ? [`filter=${formatFilter(filters.length > 1 ? { kind: 'and', filters } : only)}`] : []),
    `attrs=${name}`,
    ...words.filter((word) => !/^(?:\*$|dn\b|filter=|attrs?=)/i.test(word)),
  ];
}

/** Takes one clause's right to write away, on one attribute of some entries. */
function* withdrawals(index: TrustIndex, link: Link, check: PassedCheck): Generator<Candidate> {
  const { config } = index.server;
  const {
    clause,
    attribute: { name },
  } = check;
  const rule = ruleOf(index, clause);
  if (!clause || !rule) return;
  const at = rule.clauses.indexOf(clause);
  const words = ruleWordsOf(config, rule);
  const own = words.clauses[at] ?? [];
  const selectors = rule.target.attributes?.selectors ?? [];
  const isOnlyAttribute = selectors.length === 1 && selectors[0]?.kind === 'attribute';
  const othersPass = rule.clauses
    .slice(at + 1)
    .map(
      (each) =>
        each.control === 'break' &&
        each.grant.adds === 0 &&
        each.conditions.every(({ kind }) => kind === 'everyone'),
    )[0];
  const who = own.slice(0, clause.conditions.length);
  const namesDn = clause.conditions.some(({ kind }) =>
    ['everyone', 'users', 'self', 'dn', 'dn-regex'].includes(kind),
  );
  for (const entries of protectedBy(index, link, check)) {
    const { condition, dn, filter } = entries;
    const isWhole =
      isOnlyAttribute &&
      !filter &&
      (dn === undefined || (rule.target.dn?.style === 'base' && rule.target.dn.dn === dn));
    const isNarrowed = !!(condition ?? dn ?? filter);
    const more = condition ? [condition] : [];
    // Those whom the clause names may still change their own password.
    const keepsOwn =
      name === 'userPassword' && !namesDn && !(othersPass && isWhole) ? [['self', ...own]] : [];
    const reduced =
      othersPass && isWhole && condition ? [...who, ...more, 'break'] : withoutWriting(own, clause, more);
    const added = [...(isNarrowed ? keepsOwn : []), reduced];
    const what = name === 'entry' || name === 'children' ? 'add, rename or delete entries' : `write ${name}`;
    const where =
      name === 'children'
        ? entries.words.replace(/^of /, 'below ')
        : name === 'entry'
          ? entries.words.replace(/^of /, 'at the DN of ')
          : entries.words;
    const { line } = config.locate(clause.span);
    const texts = {
      title: `Take away the right to ${what} ${where}`,
      effect: `The clause on line ${line} then lets nobody ${what} ${where}. All else stays.`,
    };
    if (isWhole) {
      const clauses = condition ? [...added, own] : [reduced];
      yield {
        ...texts,
        rule: { ...words, clauses: words.clauses.toSpliced(at, 1, ...clauses) },
        edits: replacingClause(config, rule, at, clauses),
      };
      continue;
    }
    const copy = {
      target: narrowedTarget(index, rule, words.target, name, entries),
      clauses: [...words.clauses.slice(0, at), ...added, ['*', 'break']],
    };
    yield {
      ...texts,
      rule: copy,
      edits: addingRuleBefore(config, rule, copy, `Keeps the rule below from letting one ${what} ${where}.`),
    };
  }
}

/** An entry at a DN that is trusted and free is of no use without its password. */
function* passwordBans(index: TrustIndex, { method, aim, actor: { dn } }: Link): Generator<Candidate> {
  const { server } = index;
  const condition = aim && conditionOf(aim.trust);
  const isExact =
    aim?.trust.kind === 'rootdn' ||
    (aim?.trust.kind === 'identity' && condition?.kind === 'dn' && condition.scope === 'base');
  const database = server.databaseOf(dn)?.definition;
  if (method !== 'name' || !isExact || !database || server.dataset.get(dn)) return;
  const rule = { target: [`dn.base=${dn}`, 'attrs=userPassword'], clauses: [['*', 'none']] };
  const name = shortName(index, dn);
  yield {
    title: `Let nobody bind with an entry ${name}`,
    effect: `Nobody can then bind with the password of an entry ${dn}.${aim?.trust.kind === 'rootdn' ? ' A rootpw and SASL logins still work.' : ''}`,
    rule,
    edits: addingFirstRules(
      server.config,
      database,
      [rule],
      `${name} is trusted, so no entry with this DN may bind.`,
    ),
  };
}

/** `ways` are those of a row, the one that it shows first. `withFix` loads the configuration as a fix leaves it. */
export function closingOf(
  index: TrustIndex,
  ways: readonly FoundWay[],
  withFix: (fix: Fix) => Config,
): Way['closing'] {
  const links = ways[0]?.links ?? [];
  // The moves up to an earlier gain are a way of their own, and may be meant.
  const own = links.slice(links.slice(0, -1).findLastIndex(({ gain }) => gain) + 1).toReversed();
  for (const link of own) {
    const checks = link.steps.flatMap((step) =>
      step.checks
        .toReversed()
        .filter(({ attribute }) => attribute.name !== 'objectClass' || step.checks.length === 1),
    );
    for (const candidates of [
      passwordBans(index, link),
      ...checks.flatMap((check) => [realSelf(index, link, check), withdrawals(index, link, check)]),
    ])
      for (const { title, effect, rule, edits } of candidates) {
        const fix = { title, safe: false, edits };
        const config = withFix(fix);
        const server = new SimulatedServer(config, index.server.dataset);
        if (!whySlapdRefuses(config) && !ways.slice(0, MAX_REPEATED).some((way) => mayWorkOn(server, way)))
          return { fix, effect, text: formatRule(rule) };
      }
  }
  return undefined;
}
