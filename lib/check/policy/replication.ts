import type { Diagnostic } from '@/lib/config/diagnostic';
import { settingsOf } from '@/lib/config/grammar';
import { findOption } from '@/lib/config/grammars/pieces';
import { syncreplGrammar } from '@/lib/config/grammars/core/syncrepl';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, leadingRdn } from '@/lib/ldap/dn/normal-dn';
import { listed } from '@/lib/base/sentence';
import { decide } from '@/lib/simulator/access/evaluate';
import { requesterOf } from '@/lib/simulator/access/request';
import { ACCOUNT, witnessesFor } from '@/lib/analysis/reachability/witness';
import { normalOrNothing } from '@/lib/simulator/identity/map';
import { limitsFor, limitsTable } from '@/lib/simulator/limits/resolve';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { Unknown } from '@/lib/simulator/truth';
import { warning } from '../lint';
import { type PolicyLint, checkConditions, lineName } from './scope';

const NEEDED = ['entry', 'objectClass', 'userPassword', 'entryUUID', 'entryCSN'];
const USUAL_NAME = /repl|sync|mirror|consumer/;
const MOST_ACCOUNTS = 10;

/** A provider cannot know who pulls from it. These are its peers' own `binddn`, and accounts named like one. */
function replicationAccounts(store: SimulatedDatabase): Map<NormalDn, Span> {
  const accounts = new Map<NormalDn, Span>();
  const named = [
    ...checkConditions(
      store.rules.all.map(({ source }) => source),
      (each) => (each.kind === 'dn' && each.scope === 'base' ? [each] : []),
    ),
    ...limitsTable(store).lines.flatMap(({ rule: { selector } }) =>
      selector.kind === 'dn' && selector.selector.style === 'base'
        ? { ...selector.selector, span: selector.span }
        : [],
    ),
  ];
  for (const { dn, span } of named.reverse())
    if (typeof dn === 'string' && USUAL_NAME.test(leadingRdn(dn))) accounts.set(dn, span);
  for (const { value } of settingsOf(store.section, syncreplGrammar)) {
    const word = findOption(value, 'binddn=')?.word;
    const dn = word && normalOrNothing(store.server, word.value.slice('binddn='.length));
    if (word && dn) accounts.set(dn, word.span);
  }
  return accounts;
}

function starvation(store: SimulatedDatabase, dn: NormalDn, span: Span): Diagnostic[] {
  const { server } = store;
  const [entry] = witnessesFor({}, store, ACCOUNT);
  const [suffix] = store.suffixes;
  if (!entry || suffix === undefined) return [];
  const found: Diagnostic[] = [];
  const limits = limitsFor(server.superiorOf(suffix) ?? store, dn, suffix);
  const size = limits instanceof Unknown ? undefined : limits['size.soft'];
  if (typeof size?.value === 'number') {
    const source = size.source === 'default' ? "slapd's default" : lineName(server, size.span, span);
    const message = `Replication as ${dn} stops after ${size.value} entries (${source}). Give it a limits line with size=unlimited time=unlimited.`;
    found.push(warning('starved-replication', span, message));
  }
  // The best case: a rule that depends on the peer's address may be meant for it.
  const requester = requesterOf(dn, { ssf: 256, tls_ssf: 256, sasl_ssf: 256, transport_ssf: 256 });
  const isAddressBound = store.rules.all.some(({ source }) =>
    source.clauses.some(
      ({ conditions }) =>
        conditions.some((each) => 'dn' in each && each.dn === dn) &&
        conditions.some(({ kind }) => kind === 'network' || kind === 'address'),
    ),
  );
  const closed = NEEDED.filter(
    (name) =>
      decide(store, { requester, entry, attribute: server.schema.builtIn(name), value: undefined }).allows(
        'read',
      ) === false,
  );
  if (closed.length > 0 && !isAddressBound) {
    found.push(
      warning(
        'starved-replication',
        span,
        `${dn} cannot read ${listed(closed)} of entries such as ${entry.dn}, so its replica will lack them.`,
      ),
    );
  }
  return found;
}

export const starvedReplication: PolicyLint = (server) =>
  server.databases
    .filter(
      ({ keepsEntries, section }) => keepsEntries && section.overlays.some(({ name }) => name === 'syncprov'),
    )
    .flatMap((store) =>
      [...replicationAccounts(store)]
        .slice(0, MOST_ACCOUNTS)
        .flatMap(([dn, span]) => starvation(store, dn, span)),
    );
