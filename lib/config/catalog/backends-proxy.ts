import { authzRule, keepalive } from '../grammars/bind-options';
import { nameMapGrammar } from '../grammars/name-map';
import { pattern } from '../grammars/names';
import { decimal, duration, integer, unsignedLong } from '../grammars/numbers';
import { one, refined, text, unchecked, wordOr } from '../grammars/pieces';
import {
  afterPseudoRoot,
  assertedIdentitiesGrammar,
  beforeTargets,
  bindOptionsGrammar,
  defaultTargetGrammar,
  identityAssertionGrammar,
  inTarget,
  pseudoRootDnGrammar,
  quarantineGrammar,
  relayGrammar,
  subtreeGrammar,
  targetTlsGrammar,
  targetUriGrammar,
  timeoutGrammar,
  tlsGrammar,
  uriListGrammar,
} from '../grammars/proxy';
import { rewriteGrammar, rewriteKeywords, targetMassageGrammar } from '../grammars/rewrite';
import {
  ANYTHING,
  COUNT,
  DN,
  DURATION,
  FLAG,
  type Row,
  SWITCH,
  UNSIGNED,
  backend,
  choice,
  formerly,
  number,
  takes,
  word,
} from './define';
import type { Grammar } from '../grammar';

const SECRET = { secret: 'arguments' } as const;
const version = refined(
  integer(0, 3),
  (value) => value === 1 && 'Expected 2, 3, or 0 for that of the client.',
);

export const uri: Row = [
  'uri',
  'olcDbURI',
  takes('<urls>', uriListGrammar),
  'The other server. Further URLs in the same quotes stand by.',
  { host: 'connects' },
];
export const tls: Row = [
  'tls',
  'olcDbStartTLS',
  takes('<mode> [<option>...]', tlsGrammar),
  'Whether to use StartTLS with the other server, and with which certificates.',
  { since: '2.3', default: 'none', host: 'reads' },
];
export const networkTimeout: Row = [
  'network-timeout',
  'olcDbNetworkTimeout',
  DURATION,
  'How long to wait for a connection.',
  { since: '2.2' },
];
export const quarantine: Row = [
  'quarantine',
  'olcDbQuarantine',
  takes('<interval>,<attempts>[;…]', quarantineGrammar),
  'Leaves a server that is down alone, and retries at these intervals.',
  { since: '2.3' },
];

const assertion: Row = [
  'idassert-bind',
  'olcDbIDAssertBind',
  takes('<option>...', identityAssertionGrammar),
  'The account with which the proxy binds, and how it then acts for the client.',
  { repeats: 'merges', since: '2.3', secret: 'credentials', host: 'reads' },
];
const assertedIdentities: Row = [
  'idassert-authzFrom',
  'olcDbIDAssertAuthzFrom',
  takes('<rule>', assertedIdentitiesGrammar),
  'Which clients the proxy may act for.',
  { since: '2.3', repeats: 'ordered' },
];
const keepAlive: Row = [
  'keepalive',
  'olcDbKeepalive',
  takes('<idle>:<probes>:<interval>', one(unchecked(keepalive, 'slapd ignores it.'))),
  'TCP keep-alive on connections to the other server.',
  { since: '2.4' },
];
const userTimeout: Row = [
  'tcp-user-timeout',
  'olcDbTcpUserTimeout',
  { ...UNSIGNED, usage: '<milliseconds>' },
  'How long sent data may stay unacknowledged.',
  { since: '2.5' },
];
const connectionTtl: Row = [
  'conn-ttl',
  'olcDbConnTtl',
  DURATION,
  'Drops a connection to the other server at this age.',
  { since: '2.3' },
];
const poolSize: Row = [
  'conn-pool-max',
  'olcDbConnectionPoolMax',
  number('<count>', 1, 256),
  'The most shared connections to the other server.',
  { since: '2.3', default: '16' },
];
const singleConnection: Row = [
  'single-conn',
  'olcDbSingleConn',
  SWITCH,
  "Drops a client's earlier connection when it binds again.",
  { since: '2.3', default: 'off' },
];
const temporaryConnections: Row = [
  'use-temporary-conn',
  'olcDbUseTemporaryConn',
  SWITCH,
  'Opens another connection when the shared ones are busy.',
  { since: '2.3', default: 'off' },
];

const SHARED_ROWS: readonly Row[] = [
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
    { since: '2.3', default: 'no' },
  ],
  [
    'timeout',
    'olcDbTimeout',
    takes('[<operation>=]<seconds>...', timeoutGrammar),
    'How long to wait for the result of an operation.',
    { repeats: 'merges', since: '2.3' },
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
    { since: '2.3', default: '0' },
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
];

const OLD_ACL_ROWS: readonly Row[] = [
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
];
const aclBind: Row = [
  'acl-bind',
  'olcDbACLBind',
  takes('<option>...', bindOptionsGrammar),
  'The account with which the proxy reads what its own access rules need.',
  { repeats: 'merges', since: '2.3', secret: 'credentials', host: 'reads' },
];
const massage: Row = [
  'suffixmassage',
  'olcDbSuffixMassage',
  takes('<local dn> <remote dn>', targetMassageGrammar),
  'Shows a subtree of the other server under a local DN.',
  { minArgs: 1, repeats: 'ordered' },
];
const rewrite: Row = [
  'rewrite',
  'olcDbRewrite',
  takes('<argument>...', rewriteGrammar(''), 'keyword'),
  'Rewrites DNs and filters on their way to and from the other server.',
  { prefix: 'rewrite', family: rewriteKeywords(''), repeats: 'ordered', secret: 'credentials' },
];
const nameMap: Row = [
  'map',
  'olcDbMap',
  takes('attribute|objectclass [<local>] <foreign>', nameMapGrammar('must exist')),
  'Gives an attribute or class of the other server a local name.',
  { repeats: 'ordered' },
];

export const LDAP_ROWS: readonly Row[] = [
  ...[uri, tls, aclBind, assertion, assertedIdentities, keepAlive, userTimeout],
  ...[connectionTtl, poolSize, singleConnection, temporaryConnections, ...SHARED_ROWS, ...OLD_ACL_ROWS],
  [
    'idassert-passThru',
    'olcDbIDAssertPassThru',
    takes('<rule>', one(authzRule)),
    'Clients that bind as themselves, with no identity assertion.',
    { since: '2.4', repeats: 'ordered' },
  ],
  [
    'proxy-whoami',
    'olcDbProxyWhoAmI',
    FLAG,
    'Lets the other server answer "Who am I?".',
    { since: '2.2', default: 'off' },
  ],
  [
    'omit-unknown-schema',
    'olcDbRemoveUnknownSchema',
    SWITCH,
    'Leaves out attributes and classes that the local schema lacks.',
    { since: '2.4', default: 'off' },
  ],
  formerly('acl-method', aclBind, { since: '2.3', until: '2.4' }),
  [
    'idassert-authcDN proxyauthzdn',
    'olcDbIDAssertAuthcDn',
    DN,
    'The account for identity assertion. idassert-bind replaced it.',
    { since: '2.2', until: '2.4' },
  ],
  [
    'idassert-passwd proxyauthzpw',
    'olcDbIDAssertPasswd',
    word('<password>'),
    'The password of idassert-authcDN.',
    { since: '2.2', until: '2.4', ...SECRET },
  ],
  [
    'idassert-mode',
    'olcDbIDAssertMode',
    ANYTHING,
    'Which identity is asserted. idassert-bind replaced it.',
    { since: '2.3', until: '2.4' },
  ],
  [
    'idassert-method',
    '',
    ANYTHING,
    'How the proxy binds. idassert-bind replaced it.',
    { since: '2.3', until: '2.4', secret: 'credentials' },
  ],
  [
    'server',
    '',
    word('<host>[:<port>]'),
    'The other server. uri replaced it.',
    { until: '2.2', host: 'connects' },
  ],
];

function wrapped(wrap: <T>(base: Grammar<T>) => Grammar<T>, ...rows: Row[]): Row[] {
  return rows.map(([keywords, attributes, shape, ...rest]) => [
    keywords,
    attributes,
    { ...shape, grammar: wrap(shape.grammar) },
    ...rest,
  ]);
}

const deferBind: Row = [
  'pseudoroot-bind-defer',
  'olcDbPseudoRootBindDefer',
  SWITCH,
  'Binds to a target for the rootdn only once it is needed.',
  { since: '2.3', default: 'on' },
];

const META_ROWS: readonly Row[] = [
  [
    'uri',
    'olcDbURI',
    takes('<url>/<dn> [<url>...]', targetUriGrammar),
    'Begins a target: a server, and the subtree that it holds.',
    { host: 'connects', repeats: 'yes', opensTarget: true },
  ],
  [tls[0], tls[1], { ...tls[2], grammar: targetTlsGrammar }, tls[3], tls[4]],
  ...SHARED_ROWS,
  ...wrapped(beforeTargets, poolSize),
  ...wrapped(inTarget, assertion, assertedIdentities, keepAlive, userTimeout),
  deferBind,
  formerly('root-bind-defer', deferBind),
  [
    'bind-timeout',
    'olcDbBindTimeout',
    takes('<microseconds>', one(unsignedLong), 'integer'),
    "How long each wait for a target's answer to a bind lasts.",
    { since: '2.3' },
  ],
  [
    'nretries',
    'olcDbNretries',
    takes('forever|never|<count>', one(wordOr(['forever', 'never'], decimal()))),
    'How often a bind to a target is tried again.',
    { since: '2.3', default: '10' },
  ],
  [
    'client-pr',
    'olcDbClientPr',
    takes('accept-unsolicited|disable|<size>', one(wordOr(['accept-unsolicited', 'disable'], decimal(-1)))),
    'Fetches results from targets in pages.',
    { since: '2.4', default: 'disable' },
  ],
  [
    'default-target',
    'olcDbDefaultTarget',
    takes('[none|<number>]', defaultTargetGrammar),
    'The target of changes that fit several.',
  ],
  [
    'dncache-ttl',
    'olcDbDnCacheTtl',
    takes('disabled|forever|<time>', one(wordOr(['disabled', 'forever'], duration()))),
    'How long to remember which target holds a DN.',
    { default: 'disabled' },
  ],
  [
    'subtree-exclude',
    'olcDbSubtreeExclude',
    takes('<rule>', subtreeGrammar('subtree-include')),
    'A subtree that this target does not hold.',
    { since: '2.3', repeats: 'yes' },
  ],
  [
    'subtree-include',
    'olcDbSubtreeInclude',
    takes('<rule>', subtreeGrammar('subtree-exclude')),
    'One of the only subtrees that this target holds.',
    { since: '2.4', repeats: 'yes' },
  ],
  [
    'filter',
    'olcDbFilter',
    takes('<pattern>', inTarget(one(pattern))),
    'Asks this target only if the search filter matches the pattern.',
    { since: '2.4', repeats: 'yes' },
  ],
];

export const PROXY_ENTRIES = [
  ...backend('ldap', LDAP_ROWS),
  ...backend('ldap', [massage, rewrite, nameMap], { until: '2.2' }),
  ...backend('meta', [
    ...META_ROWS,
    ...OLD_ACL_ROWS,
    connectionTtl,
    ...wrapped(beforeTargets, singleConnection, temporaryConnections),
    ...wrapped(inTarget, rewrite, nameMap, [
      massage[0],
      rewrite[1],
      { ...massage[2], form: 'keyword' },
      massage[3],
      massage[4],
    ]),
    [
      'pseudorootdn',
      '',
      takes('[<dn>]', pseudoRootDnGrammar, 'whole'),
      'The account that stands in for the rootdn on this target. idassert-bind replaced it.',
    ],
    [
      'pseudorootpw',
      '',
      takes('<password>', afterPseudoRoot(one(text))),
      'The password of pseudorootdn.',
      SECRET,
    ],
  ]),
  ...backend('asyncmeta', [
    ...META_ROWS,
    ...wrapped(inTarget, [massage[0], massage[1], massage[2], massage[3], { minArgs: 1 }]),
    [
      connectionTtl[0],
      connectionTtl[1],
      takes('<time> [<interval>]', DURATION.grammar),
      connectionTtl[3],
      { since: '2.7' },
    ],
    [
      'max-pending-ops',
      'olcDbMaxPendingOps',
      number('<count>', 0),
      'The most operations that may wait on one connection.',
      { default: '128' },
    ],
    [
      'max-target-conns',
      'olcDbMaxTargetConns',
      number('<count>', 0),
      'The most connections to each target.',
      { default: '255' },
    ],
    [
      'max-timeout-ops',
      'olcDbMaxTimeoutOps',
      number('<count>', 0),
      'Drops a connection after this many timeouts in a row; 0 never does.',
      { default: '0' },
    ],
  ]),
  ...backend('relay', [
    [
      'relay',
      'olcRelay',
      { ...DN, grammar: relayGrammar },
      'The suffix of the local database that this one shows.',
    ],
  ]),
];
