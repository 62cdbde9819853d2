import { countOf } from '@/lib/base/plural';
import { lastSetting } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import { type AuthzRule, parseAuthzRule } from '@/lib/ldap/authz-rule';
import { formatDn } from '@/lib/ldap/dn/dn';
import { type NormalDn, ROOT_DN, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { hexEscape, toByteString } from '@/lib/ldap/value';
import type { Operation } from '../operations/operation';
import { searchForAuthentication } from '../operations/search/internal-search';
import type { SimulatedServer } from '../simulated-server';
import { applyRewriteRules } from './rewrite';
import { type RewriteProgram, readRewriteProgram } from './rewrite-program';

export interface Login {
  /** After a simple bind there is none. */
  readonly mechanism?: string;
  readonly user: string;
  readonly realm?: string;
}

const MAX_NESTED_MAPPINGS = 8;
const programs = new WeakMap<Config, RewriteProgram>();

export function rewriteProgramOf(config: Config): RewriteProgram {
  const program = programs.get(config) ?? readRewriteProgram(config);
  programs.set(config, program);
  return program;
}

export function tryNormalizeDn({ schema }: SimulatedServer, text: string): NormalDn | undefined {
  const normal = normalizeDn(text, schema);
  return normal.ok ? normal.value : undefined;
}

/** `uid=USER[,cn=REALM][,cn=MECHANISM],cn=auth` */
function authenticationDn(server: SimulatedServer, { mechanism, user, realm }: Login): NormalDn | undefined {
  const containers = [realm, mechanism, 'auth'].flatMap((value) => (value ? [[{ type: 'cn', value }]] : []));
  return tryNormalizeDn(server, formatDn([[{ type: 'uid', value: user }], ...containers]));
}

function resolve(operation: Operation, target: AuthzRule, depth: number): NormalDn | string[] {
  if (target.kind === 'dn' && target.scope === 'base') return target.dn.normal;
  if (target.kind === 'user' && depth < MAX_NESTED_MAPPINGS) {
    return (
      mapUser(operation, { ...target, mechanism: target.mechanism ?? 'AUTHZ' }, depth + 1) ?? [
        'The user name is not valid.',
      ]
    );
  }
  if (target.kind !== 'search') return ['A mapping must give one DN or a search.'];
  if (!target.filter) return ['slapd does not search for a URL without a filter.'];
  const found = searchForAuthentication(operation, target.base.normal, target.scope, target.filter);
  // A second hit cancels the first and ends the search of that database, but a glued one is still searched.
  const only = found.reduce<Entry | undefined>(
    (held, hits) => (hits.length + (held ? 1 : 0) > 1 ? undefined : (held ?? hits[0])),
    undefined,
  );
  return (
    only?.normalDn ?? [
      `The search finds ${countOf(found.flat().length, 'entry', 'entries')}, and must find exactly one.`,
    ]
  );
}

/** The DN that a name is mapped to, or else the name itself. The operation's requester makes any search. */
export function mapName(operation: Operation, name: NormalDn, depth = 0): NormalDn {
  const { server, trace } = operation;
  const program = rewriteProgramOf(server.config);
  const output = operation.requireKnown(applyRewriteRules(program, name, trace));
  if (output === name) return name;
  const target = parseAuthzRule(output, server.schema);
  const mapped = target.ok
    ? resolve(operation, target.value, depth)
    : [`The result is neither a DN nor a URL: ${target.error.message}`];
  const span = program.rules[0]?.span ?? server.firstLine;
  const line = trace?.steps.findLast(({ kind, outcome }) => kind === 'mapping' && outcome === 'matched');
  const step = {
    kind: 'condition',
    text: output,
    input: output,
    ...(line && { file: line.file, line: line.line }),
  } as const;
  if (typeof mapped === 'string') {
    trace?.add(span, { ...step, outcome: 'passed', reason: `This names ${mapped}.`, output: mapped });
    return mapped;
  }
  trace?.add(span, {
    ...step,
    outcome: 'failed',
    reason: `${mapped.join(' ')} The name stays as it was, and no later mapping is tried.`,
    output: name,
  });
  return name;
}

export function mapUser(operation: Operation, login: Login, depth = 0): NormalDn | undefined {
  const { server, trace } = operation;
  const name = authenticationDn(server, login);
  if (name === undefined) return undefined;
  trace?.add(server.firstLine, {
    kind: 'note',
    outcome: 'info',
    text: login.user,
    reason: `slapd knows this login as ${name}.`,
    input: login.user,
    output: name,
  });
  return mapName(operation, name, depth);
}

/** The identity that a SASL bind ends in. Undefined where the login makes no valid DN. */
export function mapSaslLogin(
  operation: Operation,
  login: Login & { mechanism: string },
): NormalDn | undefined {
  const { server, trace } = operation;
  if (login.user.toLowerCase() === 'anonymous' || login.mechanism.toUpperCase() === 'ANONYMOUS')
    return ROOT_DN;
  if (login.mechanism.toUpperCase() !== 'EXTERNAL') {
    const configured = lastSetting(server.config.global, 'sasl-realm')?.directive.args[0]?.value;
    return mapUser(operation, { ...login, realm: login.realm || configured });
  }
  const normal = tryNormalizeDn(server, login.user);
  if (normal === undefined) return undefined;
  // slapd leaves a certificate's subject with all but ASCII escaped, and that is what a pattern must match.
  const name = toByteString(normal).replace(/[\x80-\xff]/g, hexEscape) as NormalDn;
  trace?.add(server.firstLine, {
    kind: 'note',
    outcome: 'info',
    text: login.user,
    reason: `With EXTERNAL, the name is already a DN.${name === normal ? '' : ' slapd escapes its letters beyond ASCII.'}`,
    input: login.user,
    output: name,
  });
  const mapped = mapName(operation, name);
  // Any mapping reads the name anew, even one that does not match.
  return mapped === name && rewriteProgramOf(server.config).rules.length > 0 ? normal : mapped;
}
