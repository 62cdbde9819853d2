// What the rules let strangers do. Each finding is shown by the real evaluator on a made-up entry.
import type { Diagnostic } from '@/lib/config/diagnostic';
import { type Level, NEEDS } from '@/lib/config/grammars/access/privileges';
import type { AccessClause, AccessRule, AccessTarget, Condition } from '@/lib/config/grammars/access/types';
import type { Entry } from '@/lib/ldap/entry';
import { type NormalDn, ROOT_DN, childDn } from '@/lib/ldap/dn/normal-dn';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { listed } from '@/lib/base/sentence';
import { type Decision, decide, isExemptFromWriteChecks } from '@/lib/simulator/access/evaluate';
import { requesterOf } from '@/lib/simulator/access/request';
import { selectsAttribute } from '@/lib/simulator/access/target';
import { attributesOf, walkRules } from '@/lib/analysis/reachability/dead';
import { needsBind } from '@/lib/analysis/reachability/relations';
import { type Shadows, audiencesOf, stopperOf } from '@/lib/analysis/reachability/shadows';
import {
  ACCOUNT,
  GROUP,
  type Mould,
  STRANGERS_CONNECTIONS,
  witnessesFor,
} from '@/lib/analysis/reachability/witness';
import { featureLine } from '@/lib/simulator/operations/restrictions';
import type { SimulatedServer, SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { warning } from '../lint';
import type { PolicyLint } from './scope';

/** Each trial runs the whole ladder, so their number is bounded to keep checking linear. */
const MOST_TRIALS = 20;
const OPEN_TO_STRANGERS = new Set<Condition['kind']>([
  'everyone',
  'anonymous',
  'users',
  'self',
  'strength',
  'dn-regex',
]);
const PASSWORDS = ['userPassword', 'sambaNTPassword', 'sambaLMPassword', 'krbPrincipalKey'];
const OWN_RIGHTS = ['authzTo', 'uidNumber', 'gidNumber', 'memberOf'];
const MEMBERS = ['member', 'uniqueMember', 'memberUid'];
const WRITES = NEEDS.write | NEEDS.manage;

class Inspection {
  readonly found: Diagnostic[] = [];
  /** Some clause may let an entry bind. */
  mayBind = false;
  private readonly trials = new Map<string, number>();
  private readonly someUser: NormalDn;
  private readonly passwords: AttributeDescription[];
  private readonly ownRights: AttributeDescription[];
  private readonly members: AttributeDescription[];

  constructor(
    private readonly store: SimulatedDatabase,
    private readonly holdsAccounts: boolean,
  ) {
    const describe = (names: string[]): AttributeDescription[] =>
      names
        .flatMap((name) => store.server.schema.describe(name) ?? [])
        .filter(({ type }) => !type.noUserModification);
    [this.passwords, this.ownRights, this.members] = [
      describe(PASSWORDS),
      describe(OWN_RIGHTS),
      describe(MEMBERS),
    ];
    this.someUser = childDn('uid=anybody', store.suffixes[0] ?? ROOT_DN) as NormalDn;
  }

  inspect(rule: AccessRule, before: Shadows): void {
    for (const clause of rule.clauses) {
      const { adds } = clause.grant;
      const reached = (attributes: readonly AttributeDescription[]): AttributeDescription[] =>
        attributes.filter((attribute) => isReached(rule, clause, attribute, before));
      const admitsAnonymous =
        !clause.ownValueOnly && !clause.conditions.some((condition) => needsBind(condition));
      if (!this.mayBind && admitsAnonymous && adds & NEEDS.auth)
        this.mayBind = this.letsBind(rule, clause, before);
      if (
        !clause.conditions.every(
          ({ kind }) => OPEN_TO_STRANGERS.has(kind) || (kind === 'dnattr' && clause.ownValueOnly),
        )
      )
        continue;
      if (admitsAnonymous && adds & WRITES) this.tryAnonymousWrite(rule.target, clause);
      if (!this.holdsAccounts || !mayHoldAccounts(rule.target, this.store)) continue;
      if (
        adds & (NEEDS.compare | NEEDS.search | NEEDS.read) &&
        !clause.conditions.some(({ kind }) => kind === 'self')
      )
        this.tryPasswords(rule.target, clause, reached(this.passwords));
      if (adds & NEEDS.write)
        this.tryEscalation(rule.target, clause, reached(this.ownRights), reached(this.members));
    }
  }

  private letsBind(rule: AccessRule, clause: AccessClause, before: Shadows): boolean {
    const [password] = this.passwords;
    const anonymous = {
      ...clause,
      conditions: [...clause.conditions, { kind: 'anonymous', real: false, span: clause.span } as const],
    };
    if (
      !password ||
      !mayHoldAccounts(rule.target, this.store) ||
      !isReached(rule, anonymous, password, before)
    )
      return false;
    if (clause.control === 'stop') return true;
    return witnessesFor(rule.target, this.store, ACCOUNT).some((entry) =>
      this.decisions(ROOT_DN, entry, password).some((decision) => decision.allows('auth') !== false),
    );
  }

  private decisions(as: NormalDn, entry: Entry, attribute: AttributeDescription, value?: string): Decision[] {
    return STRANGERS_CONNECTIONS.map((connection) =>
      decide(this.store, { requester: requesterOf(as, connection), entry, attribute, value }),
    );
  }

  /** Whether the level is granted, and by this clause or by one that it passes the request on to. */
  private grants(
    clause: AccessClause,
    level: Level,
    ...request: Parameters<Inspection['decisions']>
  ): boolean {
    return this.decisions(...request).some(
      (decision) =>
        decision.allows(level) === true && (decision.span === clause.span || clause.control !== 'stop'),
    );
  }

  private witnesses(code: string, target: AccessTarget, mould: Mould): Entry[] {
    const count = this.trials.get(code) ?? 0;
    this.trials.set(code, count + 1);
    return count < MOST_TRIALS ? witnessesFor(target, this.store, mould) : [];
  }

  private tryPasswords(
    target: AccessTarget,
    clause: AccessClause,
    attributes: readonly AttributeDescription[],
  ): void {
    for (const entry of attributes.length > 0 ? this.witnesses('passwords', target, ACCOUNT) : []) {
      for (const as of [ROOT_DN, this.someUser]) {
        for (const level of ['read', 'search', 'compare'] as const) {
          const open = attributes
            .filter((attribute) => this.grants(clause, level, as, entry, attribute))
            .map(({ name }) => name);
          if (open.length === 0) continue;
          const harm = level === 'read' ? 'take the hashes away to crack' : 'test guesses against them';
          const message = `${as ? 'Every user' : 'Anonymous'} can ${level} ${listed(open)} of entries such as ${entry.dn}, and so ${harm}. Put a rule for ${listed(open)} first.`;
          this.found.push(warning('exposed-passwords', clause.span, message));
          return;
        }
      }
    }
  }

  private tryAnonymousWrite(target: AccessTarget, clause: AccessClause): void {
    const { server } = this.store;
    const attributes = attributesOf(target)
      .slice(0, MOST_TRIALS)
      .flatMap(
        (attribute) => attribute ?? ['description', 'entry'].map((name) => server.schema.builtIn(name)),
      );
    const open = this.witnesses('anonymous', target, ACCOUNT).find((entry) =>
      attributes.some(
        (attribute) =>
          !isExemptFromWriteChecks(attribute) &&
          (['add', 'delete', 'manage'] as const).some((level) =>
            this.grants(clause, level, ROOT_DN, entry, attribute),
          ),
      ),
    );
    if (!open) return;
    const guard = featureLine(server, 'allow', 'update_anon')
      ? 'With "allow update_anon", anybody can change them.'
      : 'Only the missing "allow update_anon" keeps them safe.';
    this.found.push(
      warning(
        'anonymous-write',
        clause.span,
        `Anonymous gets write access to entries such as ${open.dn}. ${guard}`,
      ),
    );
  }

  private tryEscalation(
    target: AccessTarget,
    clause: AccessClause,
    rights: readonly AttributeDescription[],
    members: readonly AttributeDescription[],
  ): void {
    const accounts = rights.length > 0 ? this.witnesses('rights', target, ACCOUNT) : [];
    const own = rights
      .filter((attribute) =>
        accounts.some((entry) => this.grants(clause, 'add', entry.normalDn, entry, attribute)),
      )
      .map(({ name }) => name);
    if (own.length > 0) {
      this.found.push(
        warning(
          'self-escalation',
          clause.span,
          `Users can write their own ${listed(own)}, and so take on somebody else's identity or rights. Put a read-only rule for them first.`,
        ),
      );
      return;
    }
    const groups =
      members.length > 0 && !clause.conditions.some(({ kind }) => kind === 'self')
        ? this.witnesses('groups', target, GROUP)
        : [];
    const open = groups.find((entry) =>
      members.some((attribute) => this.grants(clause, 'add', this.someUser, entry, attribute, this.someUser)),
    );
    if (open)
      this.found.push(
        warning(
          'self-escalation',
          clause.span,
          `Every user can add themselves to groups such as ${open.dn}, and gain what those groups may do.`,
        ),
      );
  }
}

function isReached(
  { target }: AccessRule,
  clause: AccessClause,
  attribute: AttributeDescription,
  before: Shadows,
): boolean {
  if (target.attributes && selectsAttribute(target.attributes.selectors, attribute) === false) return false;
  const covering = before.covering(target, attribute);
  return audiencesOf(clause).some((audience) => !stopperOf(covering, audience));
}

/** A rule for one container, such as the suffix or the root DSE, is not about accounts unless it names attributes. */
function mayHoldAccounts({ dn, attributes }: AccessTarget, { server }: SimulatedDatabase): boolean {
  return (
    dn?.style !== 'base' ||
    (dn.dn !== ROOT_DN && dn.dn !== server.schemaDn && (!!attributes || /^(uid|cn)=/.test(dn.dn)))
  );
}

function nobodyCanBind(server: SimulatedServer, stores: readonly SimulatedDatabase[]): Diagnostic[] {
  const password = server.schema.builtIn('userPassword');
  const rules = stores.flatMap((store) => store.rules.all);
  const culprit =
    rules.find((rule) => rule.coversAttribute(password) === true && !rule.source.target.dn) ??
    (stores[0]?.database && rules[0]);
  if (
    !culprit ||
    rules.some(({ place }) => place.unreadable) ||
    featureLine(server, 'disallow', 'bind_simple')
  )
    return [];
  const message =
    'No entry can bind with its password: a client is anonymous until it has bound, and no rule gives anonymous auth on userPassword.';
  return [warning('nobody-can-bind', culprit.source.targetSpan, message)];
}

export const exposure: PolicyLint = (server) => {
  const databases = server.databases.filter(({ keepsEntries }) => keepsEntries);
  // A file of rules alone is judged as if they were a database's.
  const withAccounts = server.config.databases.length === 0 ? [server.frontend] : databases;
  let mayBind = false;
  const found = [...new Set([...withAccounts, ...server.databases])].flatMap((store) => {
    const inspection = new Inspection(store, withAccounts.includes(store));
    walkRules(store, (rule, before) => inspection.inspect(rule, before));
    const isOpen = store.keepsEntries && store.rules.all.length === 0;
    mayBind ||= isOpen || (withAccounts.includes(store) && inspection.mayBind);
    const message =
      'This database has no access rule, so anonymous can read everything in it, password hashes included.';
    return isOpen ? warning('exposed-passwords', store.span, message) : inspection.found;
  });
  // A global rule is met once for each database.
  const distinct = new Map(found.map((each) => [`${each.code} ${each.span.file} ${each.span.start}`, each]));
  return [...distinct.values(), ...(mayBind ? [] : nobodyCanBind(server, withAccounts))];
};
