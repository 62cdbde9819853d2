import { ACCOUNT, sampleEntriesFor } from '@/lib/analysis/reachability/sample-entries';
import { listed } from '@/lib/base/sentence';
import { findOption } from '@/lib/config/grammars/combinators';
import { settingsOf } from '@/lib/config/model/settings';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, leadingRdn } from '@/lib/ldap/dn/normal-dn';
import { decideAccess } from '@/lib/simulator/access/evaluate';
import { requesterOf } from '@/lib/simulator/access/request';
import { tryNormalizeDn } from '@/lib/simulator/identity/map';
import { limitsFor, limitsTable } from '@/lib/simulator/limits/resolve';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { Unknown } from '@/lib/simulator/truth';
import { type Finding, defineLint } from '../../lint';
import { flatMapConditions, lineName } from '../access-rules';

const NEEDED_ATTRIBUTES = ['entry', 'objectClass', 'userPassword', 'entryUUID', 'entryCSN'];
const REPLICATION_ACCOUNT_NAME = /repl|sync|mirror|consumer/;
const MAX_ACCOUNTS = 10;

/** A provider does not list its consumers, so this guesses: its own syncrepl `binddn`s, and DNs with a usual name. */
function replicationAccounts(database: SimulatedDatabase): Map<NormalDn, Span> {
  const accounts = new Map<NormalDn, Span>();
  const named = [
    ...flatMapConditions(
      database.rules.all.map(({ source }) => source),
      (each) => (each.kind === 'dn' && each.scope === 'base' ? [each] : []),
    ),
    ...limitsTable(database).lines.flatMap(({ rule: { selector } }) =>
      selector.kind === 'dn' && selector.selector.style === 'base'
        ? { ...selector.selector, span: selector.span }
        : [],
    ),
  ];
  for (const { dn, span } of named.reverse())
    if (typeof dn === 'string' && REPLICATION_ACCOUNT_NAME.test(leadingRdn(dn))) accounts.set(dn, span);
  for (const { value } of settingsOf(database.section, 'syncrepl')) {
    const word = findOption(value, 'binddn=')?.word;
    const dn = word && tryNormalizeDn(database.server, word.value.slice('binddn='.length));
    if (word && dn) accounts.set(dn, word.span);
  }
  return accounts;
}

function checkAccount(database: SimulatedDatabase, dn: NormalDn, span: Span): Finding[] {
  const { server } = database;
  const [entry] = sampleEntriesFor({}, database, ACCOUNT);
  const [suffix] = database.suffixes;
  if (!entry || suffix === undefined) return [];
  const found: Finding[] = [];
  const limits = limitsFor(server.superiorOf(suffix) ?? database, dn, suffix);
  const size = limits instanceof Unknown ? undefined : limits['size.soft'];
  if (typeof size?.value === 'number') {
    const source = size.source === 'default' ? "slapd's default" : lineName(server.config, size.span, span);
    const message = `Replication as ${dn} stops after ${size.value} entries (${source}). Give it a limits line with size=unlimited time=unlimited.`;
    found.push({ span, message });
  }
  // Assume the strongest connection. If a clause for this DN tests the address, the replica may well pass it, so
  // nothing is reported.
  const requester = requesterOf(dn, { ssf: 256, tls_ssf: 256, sasl_ssf: 256, transport_ssf: 256 });
  const isAddressBound = database.rules.all.some(({ source }) =>
    source.clauses.some(
      ({ conditions }) =>
        conditions.some((each) => 'dn' in each && each.dn === dn) &&
        conditions.some(({ kind }) => kind === 'network' || kind === 'address'),
    ),
  );
  const unreadable = NEEDED_ATTRIBUTES.filter(
    (name) =>
      decideAccess(database, {
        requester,
        entry,
        attribute: server.schema.builtIn(name),
        value: undefined,
      }).allows('read') === false,
  );
  if (unreadable.length > 0 && !isAddressBound) {
    found.push({
      span,
      message: `${dn} cannot read ${listed(unreadable)} of entries such as ${entry.dn}, so its replica will lack them.`,
    });
  }
  return found;
}

export const starvedReplication = defineLint({
  code: 'starved-replication',
  topic: 'access',
  title: 'A replication account that cannot get everything',
  reason:
    "On a database with `syncprov`, a replication account has a size limit, or cannot read entries, passwords, `entryUUID` or `entryCSN`. The account is a `binddn` of the database's own `syncrepl`, or a DN in its rules whose name holds `repl`, `sync`, `mirror` or `consumer`.",
  check: ({ server }) =>
    server.databases
      .filter(
        ({ keepsEntries, section }) =>
          !server.config.piece && keepsEntries && section.overlays.some(({ name }) => name === 'syncprov'),
      )
      .flatMap((database) =>
        [...replicationAccounts(database)]
          .slice(0, MAX_ACCOUNTS)
          .flatMap(([dn, span]) => checkAccount(database, dn, span)),
      ),
});
