// What a running slapd of each release does when something leaves its cn=config.
import { type Release, isAtLeast } from '../release';
import type { CatalogEntry } from './types';

/**
 * - `default-first`: the old value stays in force, unless the default is written before the delete.
 * - `default-stays`: slapd falls back to zero or to nothing, so the default is written in place of a delete.
 * - `restart`: the old value stays in force until the next start.
 * - `never`: slapd refuses the delete, or crashes.
 */
export type Removal = 'default-first' | 'default-stays' | 'restart' | 'never';

interface RemovalFact {
  readonly removal: Removal;
  readonly since?: Release;
  readonly until?: Release;
  /** Directives. Those of the chain overlay are named without their prefix. */
  readonly of: string;
}

/** The first that names a directive counts. */
const REMOVALS: readonly RemovalFact[] = [
  {
    removal: 'default-first',
    until: '2.4',
    of: `threads tool-threads conn_max_pending conn_max_pending_auth sockbuf_max_incoming sockbuf_max_incoming_auth
      idletimeout writetimeout gentlehup reverse-lookup localSSF authz-policy readonly lastmod maxderefdepth
      monitoring add_content_acl sync_use_subentry index_substr_if_minlen index_substr_if_maxlen
      index_substr_any_len index_substr_any_step rtxnsize bind max-depth lastbind-precision
      lastbind_forward_updates ppolicy_hash_cleartext ppolicy_use_lockout ppolicy_forward_updates retcode-indir
      retcode-sleep sssvlv-maxkeys translucent_strict translucent_no_glue translucent_bind_local
      translucent_pwmod_local pcachePersist pcacheValidate`,
  },
  {
    removal: 'restart',
    until: '2.4',
    of: 'authz-regexp authid-rewrite sasl-host sasl-realm sasl-auxprops sssvlv-max subordinate',
  },
  { removal: 'default-stays', since: '2.5', of: 'conn_max_pending conn_max_pending_auth' },
  { removal: 'default-stays', of: 'loglevel conn-pool-max bind-timeout protocol-version' },
  { removal: 'default-first', of: 'sasl-secprops logfile-only password-crypt-salt-format dds-max-ttl' },
  { removal: 'restart', of: 'serverID tcp-buffer idassert-bind searchstack maxsize maxreaders' },
  { removal: 'never', of: 'logfile' },
];

const FACTS = REMOVALS.map((fact) => ({ ...fact, names: new Set(fact.of.split(/\s+/)) }));

/** Undefined where a delete does what leaving the line out does. */
export function removalIn(release: Release, entry: CatalogEntry): Removal | undefined {
  const name = entry.name.replace(/^chain-/, '');
  const fact = FACTS.find(
    ({ names, since = release, until = release }) =>
      names.has(name) && isAtLeast(release, since) && isAtLeast(until, release),
  );
  return entry.removedWith ? 'default-first' : fact?.removal;
}
