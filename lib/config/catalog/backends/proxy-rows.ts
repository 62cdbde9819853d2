// The rows that the proxy backends and overlays share.
import { keepalive } from '../../grammars/bind-options';
import { one, withWordCheck, warnOnly } from '../../grammars/combinators';
import { nameMapGrammar } from '../../grammars/name-map';
import { integer } from '../../grammars/numbers';
import {
  assertedIdentitiesGrammar,
  bindOptionsGrammar,
  identityAssertionGrammar,
  quarantineGrammar,
  timeoutGrammar,
  tlsGrammar,
  uriListGrammar,
} from '../../grammars/proxy';
import { rewriteGrammar, rewriteKeywords, targetMassageGrammar } from '../../grammars/rewrite';
import * as normal from '../../meaning/normal-forms';
import {
  DN,
  DURATION,
  FLAG,
  SECRET,
  type Row,
  SWITCH,
  UNSIGNED,
  choice,
  number,
  takes,
  word,
} from '../define';

const version = withWordCheck(
  integer(0, 3),
  (value) => value === 1 && 'Expected 2, 3, or 0 for that of the client.',
);

export const uri = [
  'uri',
  'olcDbURI',
  takes('<urls>', uriListGrammar),
  'The other server. Further URLs in the same quotes stand by.',
  { host: 'connects', normalForm: normal.URLS },
] as const satisfies Row;
export const tls = [
  'tls',
  'olcDbStartTLS',
  takes('<mode> [<option>...]', tlsGrammar),
  'Whether to use StartTLS with the other server, and with which certificates.',
  { since: '2.3', default: 'none', host: 'reads', normalForm: normal.CONNECTION_OPTIONS },
] as const satisfies Row;
export const networkTimeout = [
  'network-timeout',
  'olcDbNetworkTimeout',
  DURATION,
  'How long to wait for a connection.',
  { since: '2.2' },
] as const satisfies Row;
export const quarantine = [
  'quarantine',
  'olcDbQuarantine',
  takes('<interval>,<attempts>[;…]', quarantineGrammar),
  'Leaves a server that is down alone, and retries at these intervals.',
  { since: '2.3', normalForm: normal.QUARANTINE },
] as const satisfies Row;

export const idAssertBind = [
  'idassert-bind',
  'olcDbIDAssertBind',
  takes('<option>...', identityAssertionGrammar),
  'The account with which the proxy binds, and how it then acts for the client.',
  {
    repeats: 'merges',
    since: '2.3',
    secret: 'credentials',
    host: 'reads',
    onDelete: 'restart',
    normalForm: normal.CONNECTION_OPTIONS,
  },
] as const satisfies Row;
export const idAssertAuthzFrom = [
  'idassert-authzFrom',
  'olcDbIDAssertAuthzFrom',
  takes('<rule>', assertedIdentitiesGrammar),
  'Which clients the proxy may act for.',
  { since: '2.3', repeats: 'ordered', liveEdit: 'replace', normalForm: normal.AUTHZ_RULE },
] as const satisfies Row;
export const keepAlive = [
  'keepalive',
  'olcDbKeepalive',
  takes('<idle>:<probes>:<interval>', one(warnOnly(keepalive, 'slapd ignores it.'))),
  'TCP keep-alive on connections to the other server.',
  { since: '2.4', shownUnset: ['0:0:0'], normalForm: normal.KEEPALIVE },
] as const satisfies Row;
export const userTimeout = [
  'tcp-user-timeout',
  'olcDbTcpUserTimeout',
  { ...UNSIGNED, usage: '<milliseconds>' },
  'How long sent data may stay unacknowledged.',
  { since: '2.5', shownUnset: ['0'] },
] as const satisfies Row;
export const connectionTtl = [
  'conn-ttl',
  'olcDbConnTtl',
  DURATION,
  'Drops a connection to the other server at this age.',
  { since: '2.3' },
] as const satisfies Row;
export const poolSize = [
  'conn-pool-max',
  'olcDbConnectionPoolMax',
  number('<count>', 1, 256),
  'The most shared connections to the other server.',
  { since: '2.3', default: '16', onDelete: 'default-stays' },
] as const satisfies Row;
export const singleConnection = [
  'single-conn',
  'olcDbSingleConn',
  SWITCH,
  "Drops a client's earlier connection when it binds again.",
  { since: '2.3', default: 'off' },
] as const satisfies Row;
export const temporaryConnections = [
  'use-temporary-conn',
  'olcDbUseTemporaryConn',
  SWITCH,
  'Opens another connection when the shared ones are busy.',
  { since: '2.3', default: 'off' },
] as const satisfies Row;

export const SHARED_ROWS = [
  networkTimeout,
  quarantine,
  [
    'rebind-as-user',
    'olcDbRebindAsUser',
    FLAG,
    "Remembers clients' passwords, to bind again after a referral or a lost connection.",
    { default: 'off' },
  ],
  [
    'chase-referrals',
    'olcDbChaseReferrals',
    SWITCH,
    'Follows the referrals that the other server returns.',
    { since: '2.3' },
  ],
  [
    't-f-support',
    'olcDbTFSupport',
    choice('no', 'yes', 'discover'),
    'Whether the other server knows the filters (&) and (|).',
    { since: '2.3', default: 'no', normalForm: normal.YES_OR_NO },
  ],
  [
    'timeout',
    'olcDbTimeout',
    takes('[<operation>=]<seconds>...', timeoutGrammar),
    'How long to wait for the result of an operation.',
    { repeats: 'merges', since: '2.3', normalForm: normal.TIMEOUTS },
  ],
  [
    'idle-timeout',
    'olcDbIdleTimeout',
    DURATION,
    'Drops a connection to the other server that is idle this long.',
    { since: '2.3' },
  ],
  [
    'protocol-version',
    'olcDbProtocolVersion',
    takes('0|2|3', one(version), 'integer'),
    "The LDAP version to speak; 0 is the client's.",
    { since: '2.3', default: '0', shownUnset: ['3'], onDelete: 'default-stays' },
  ],
  [
    'cancel',
    'olcDbCancel',
    choice('abandon', 'ignore', 'exop', 'exop-discover'),
    'How an abandoned operation is called off.',
    { since: '2.3', default: 'abandon' },
  ],
  [
    'onerr',
    'olcDbOnErr',
    choice('continue', 'report', 'stop'),
    'What a search does when a server fails.',
    { since: '2.3', default: 'continue' },
  ],
  [
    'norefs',
    'olcDbNoRefs',
    SWITCH,
    'Leaves search references out of results.',
    { since: '2.4', default: 'off' },
  ],
  [
    'noundeffilter',
    'olcDbNoUndefFilter',
    SWITCH,
    'Answers searches with an undefined filter itself, with no entries.',
    { since: '2.4', default: 'off' },
  ],
  [
    'session-tracking-request',
    'olcDbSessionTrackingRequest',
    SWITCH,
    "Tells the other server each client's address and identity.",
    { since: '2.4', default: 'off' },
  ],
] as const satisfies readonly Row[];

export const OLD_ACL_ROWS = [
  [
    'acl-authcDN binddn',
    'olcDbACLAuthcDn',
    DN,
    'The account for access checks on the other server. acl-bind replaced it.',
    { until: '2.4' },
  ],
  [
    'acl-passwd bindpw',
    'olcDbACLPasswd',
    word('<password>'),
    'The password of acl-authcDN.',
    { until: '2.4', ...SECRET },
  ],
] as const satisfies readonly Row[];
export const aclBind = [
  'acl-bind',
  'olcDbACLBind',
  takes('<option>...', bindOptionsGrammar),
  'The account with which the proxy reads what its own access rules need.',
  { repeats: 'merges', since: '2.3', secret: 'credentials', host: 'reads', normalForm: normal.ACL_BIND },
] as const satisfies Row;
export const suffixMassage = [
  'suffixmassage',
  'olcDbSuffixMassage',
  takes('<local dn> <remote dn>', targetMassageGrammar),
  'Shows a subtree of the other server under a local DN.',
  { minArgs: 1, repeats: 'ordered', liveEdit: 'replace' },
] as const satisfies Row;
export const rewriteRules = [
  'rewrite',
  'olcDbRewrite',
  takes('<argument>...', rewriteGrammar(''), 'keyword'),
  'Rewrites DNs and filters on their way to and from the other server.',
  {
    prefix: 'rewrite',
    family: rewriteKeywords(''),
    repeats: 'ordered',
    secret: 'credentials',
    liveEdit: 'replace',
  },
] as const satisfies Row;
export const nameMap = [
  'map',
  'olcDbMap',
  takes('attribute|objectclass [<local>] <foreign>', nameMapGrammar('must exist')),
  'Gives an attribute or class of the other server a local name.',
  { repeats: 'ordered', liveEdit: 'replace', normalForm: normal.NAME_MAP },
] as const satisfies Row;
