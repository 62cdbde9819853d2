// Overlays that log, replicate, cache or forward operations.
import { nameMapGrammar } from '../grammars/name-map';
import { attributeOrClass, filter, pattern } from '../grammars/names';
import { decimal } from '../grammars/numbers';
import {
  chainingGrammar,
  logAge,
  logBaseGrammar,
  logSourceGrammar,
  loggedOperation,
  retcodeItemGrammar,
} from '../grammars/overlays';
import { attributeSetGrammar, cacheGrammar, cachedBindGrammar, templateGrammar } from '../grammars/pcache';
import { each, listOf, one, sequence } from '../grammars/pieces';
import { afterChainUri, chainUriGrammar, isChainDefault } from '../grammars/proxy';
import { overlayMassageGrammar, rewriteGrammar, rewriteKeywords } from '../grammars/rewrite';
import { SOCKET_ROWS } from './backends-other';
import { LDAP_ROWS, networkTimeout, quarantine, tls, uri } from './backends-proxy';
import {
  ATTRIBUTES,
  COUNT,
  DN,
  FILE,
  FLAG,
  type Row,
  SECONDS,
  SWITCH,
  UNSIGNED,
  choice,
  choices,
  formerly,
  number,
  overlay,
  takes,
} from './define';

const OFF = { default: 'off' };
const SEARCHABLE = takes('<attributes>', one(listOf(attributeOrClass)));
const CHAINING = takes('[resolve=<how>] [continuation=<how>] [critical]', chainingGrammar);

/** chain takes every directive of the ldap backend, with a prefix. */
function chained([keywords, attributes, shape, help, details]: Row): Row {
  const names = keywords.replace(/\S+/g, 'chain-$&');
  if (keywords === 'uri') {
    const opening = { ...details, repeats: 'yes', opensTarget: true } as const;
    return [
      names,
      attributes,
      takes('<url>', chainUriGrammar),
      'Begins the settings for one server that referrals name.',
      opening,
    ];
  }
  const grammar = isChainDefault(names) ? shape.grammar : afterChainUri(shape.grammar);
  return [
    names,
    attributes,
    { ...shape, grammar },
    help,
    { ...details, replacedBy: details?.replacedBy && `chain-${details.replacedBy}` },
  ];
}

const RENAMED_CACHE_ROWS: readonly (readonly [older: string, Row])[] = [
  [
    'proxycache',
    [
      'pcache',
      'olcPcache olcProxyCache',
      takes('<backend> <entries> <sets> <entries per query> <period>', cacheGrammar),
      "Sets up the cache's database and its sizes.",
    ],
  ],
  [
    'proxyattrset',
    [
      'pcacheAttrset',
      'olcPcacheAttrset olcProxyAttrset',
      takes('<number> <attribute>...', attributeSetGrammar),
      'Numbers a set of attributes that cached searches may ask for.',
      { repeats: 'yes' },
    ],
  ],
  [
    'proxytemplate',
    [
      'pcacheTemplate',
      'olcPcacheTemplate olcProxyCacheTemplate olcProxyTemplate',
      takes('<filter> <set> <ttl> [<negative ttl>] [<limit ttl>] [<refresh>]', templateGrammar),
      'A shape of search that is cached, and for how long.',
      { repeats: 'yes' },
    ],
  ],
  [
    'proxyCacheQueries',
    [
      'pcacheMaxQueries',
      'olcPcacheMaxQueries olcProxyCacheQueries',
      number('<count>', 1),
      'The most searches kept.',
      { default: '10000' },
    ],
  ],
  [
    'proxyCheckCacheability',
    [
      'pcacheValidate',
      'olcPcacheValidate olcProxyCheckCacheability',
      SWITCH,
      'Checks that results can be served from the cache before keeping them.',
      OFF,
    ],
  ],
  [
    'proxySaveQueries',
    [
      'pcachePersist',
      'olcPcachePersist olcProxySaveQueries',
      SWITCH,
      'Keeps the cache across restarts.',
      OFF,
    ],
  ],
  [
    'response-callback',
    [
      'pcachePosition',
      'olcPcachePosition olcProxyResponseCB',
      choice('head', 'tail'),
      'Whether results are cached before or after the other overlays change them.',
      { default: 'tail' },
    ],
  ],
];

export const TRAFFIC_OVERLAY_ENTRIES = [
  ...overlay('syncprov', [
    [
      'syncprov-checkpoint',
      'olcSpCheckpoint',
      takes('<operations> <minutes>', sequence(decimal(1), decimal(1))),
      'How often contextCSN is written to the database.',
    ],
    [
      'syncprov-sessionlog',
      'olcSpSessionlog',
      number('<operations>', 0),
      'Remembers this many changes, so that replicas catch up without a full comparison.',
    ],
    [
      'syncprov-sessionlog-source',
      'olcSpSessionlogSource',
      { ...DN, grammar: logSourceGrammar },
      'An accesslog database that serves as the session log.',
      { since: '2.5' },
    ],
    [
      'syncprov-nopresent',
      'olcSpNoPresent',
      SWITCH,
      'Skips the present phase. Only for a log database.',
      OFF,
    ],
    [
      'syncprov-reloadhint',
      'olcSpReloadHint',
      SWITCH,
      "Honours a replica's reload hint, as delta replication needs.",
      OFF,
    ],
  ]),
  ...overlay('accesslog', [
    ['logdb', 'olcAccessLogDB', DN, 'The suffix of the database that receives the log.'],
    [
      'logops',
      'olcAccessLogOps',
      takes('<operation>...', each(loggedOperation), 'each'),
      'Which operations are logged.',
    ],
    [
      'logbase',
      'olcAccessLogBase',
      takes('<operations> <dn>', logBaseGrammar),
      'Operations, joined by |, that are logged only in a subtree.',
      { since: '2.4', repeats: 'yes' },
    ],
    [
      'logold',
      'olcAccessLogOld',
      takes('<filter>', one(filter)),
      'Also logs the old content of entries that match.',
    ],
    [
      'logoldattr',
      'olcAccessLogOldAttr',
      ATTRIBUTES,
      'Attributes whose old values are always logged.',
      { since: '2.4' },
    ],
    [
      'logpurge',
      'olcAccessLogPurge',
      takes('<age> <interval>', sequence(logAge, logAge)),
      'How long records are kept, and how often old ones are removed.',
    ],
    [
      'logpurgebatch',
      'olcAccessLogPurgeBatch',
      UNSIGNED,
      'The most records removed in one go.',
      { since: '2.7' },
    ],
    ['logsuccess', 'olcAccessLogSuccess', SWITCH, 'Logs only operations that succeed.', OFF],
  ]),
  ...overlay('auditlog', [
    ['auditlog', 'olcAuditlogFile', FILE, 'The file to which changes are appended.', { host: 'writes' }],
    [
      'auditlognonblocking',
      'olcAuditlogNonBlocking',
      FLAG,
      'Does not wait for a pipe that has no reader.',
      { ...OFF, since: '2.7' },
    ],
  ]),
  ...overlay('chain', [
    [
      'chain-cache-uri',
      'olcChainCacheURI',
      SWITCH,
      'Keeps connections to servers that have no chain-uri.',
      OFF,
    ],
    [
      'chain-chaining',
      'olcChainingBehavior',
      { ...CHAINING, form: 'whole' },
      'Sends the chaining behaviour control.',
      { minArgs: 1, maxArgs: 1 },
    ],
    [
      'chain-max-depth',
      'olcChainMaxReferralDepth',
      number('<count>', 0),
      'The most referrals followed in a row.',
      { default: '1' },
    ],
    [
      'chain-return-error',
      'olcChainReturnError',
      SWITCH,
      'Returns the error, not the referral, when following it fails.',
      OFF,
    ],
    ...LDAP_ROWS.map(chained),
  ]),
  ...overlay('distproc', [
    ['distproc-cache-uri', 'olcChainCacheURI', SWITCH, 'Keeps connections to other servers.', OFF],
    [
      'distproc-chaining',
      'olcChainingBehavior',
      CHAINING,
      'Sends the chaining behaviour control.',
      { minArgs: 1 },
    ],
  ]),
  ...overlay('pbind', [uri, tls, networkTimeout, quarantine]),
  ...overlay('pcache', [
    ...RENAMED_CACHE_ROWS.flatMap(([older, row]): Row[] => [
      [row[0], row[1], row[2], row[3], { ...row[4], since: '2.4' }],
      formerly(older, row),
    ]),
    [
      'pcacheBind',
      'olcPcacheBind',
      takes('<filter> <set> <refresh> <scope> <base>', cachedBindGrammar),
      'Caches simple binds of the entries that a template finds.',
      { since: '2.4', repeats: 'yes' },
    ],
    [
      'pcacheOffline',
      'olcPcacheOffline',
      SWITCH,
      'Stops cached results from expiring.',
      { ...OFF, since: '2.4' },
    ],
  ]),
  ...overlay('translucent', [
    [
      'translucent_local',
      'olcTranslucentLocal',
      SEARCHABLE,
      'Attributes that filters look for in the local database.',
      { since: '2.4', repeats: 'yes' },
    ],
    [
      'translucent_remote',
      'olcTranslucentRemote',
      SEARCHABLE,
      'Attributes that filters look for on the other server.',
      { since: '2.4', repeats: 'yes' },
    ],
    [
      'translucent_strict',
      'olcTranslucentStrict',
      FLAG,
      'Refuses to delete values that only the other server has.',
      OFF,
    ],
    ['translucent_no_glue', 'olcTranslucentNoGlue', FLAG, 'Makes no glue entries for missing parents.', OFF],
    [
      'translucent_bind_local',
      'olcTranslucentBindLocal',
      FLAG,
      'Tries local passwords when the other server refuses a bind.',
      { ...OFF, since: '2.4' },
    ],
    [
      'translucent_pwmod_local',
      'olcTranslucentPwModLocal',
      FLAG,
      'Stores changed passwords locally.',
      { ...OFF, since: '2.4' },
    ],
  ]),
  ...overlay('rwm', [
    [
      'rwm-rewrite',
      'olcRwmRewrite',
      takes('<argument>...', rewriteGrammar('rwm-'), 'keyword'),
      'Rewrites DNs and filters by patterns.',
      { prefix: 'rwm-rewrite', family: rewriteKeywords('rwm-'), repeats: 'ordered', secret: 'credentials' },
    ],
    [
      'rwm-suffixmassage',
      'olcRwmRewrite',
      takes('[<shown dn>] <real dn>', overlayMassageGrammar, 'keyword'),
      'Shows a subtree under another DN.',
      { repeats: 'ordered' },
    ],
    [
      'rwm-map',
      'olcRwmMap',
      takes('attribute|objectclass [<local>] <foreign>', nameMapGrammar('may be unknown')),
      'Shows an attribute or class under another name, or hides it.',
      { repeats: 'ordered' },
    ],
    [
      'rwm-normalize-mapped-attrs',
      'olcRwmNormalizeMapped',
      SWITCH,
      'Normalises the values of mapped attributes that the schema lacks.',
      { ...OFF, since: '2.4' },
    ],
    [
      'rwm-drop-unrequested-attrs',
      'olcRwmDropUnrequested',
      SWITCH,
      'Drops attributes that the client did not ask for.',
      { default: 'on', since: '2.4' },
    ],
    [
      'rwm-t-f-support',
      'olcRwmTFSupport',
      choice('no', 'yes', 'discover', 'true', 'false'),
      'Whether the database knows the filters (&) and (|).',
      { default: 'no' },
    ],
  ]),
  ...overlay('retcode', [
    [
      'retcode-parent',
      'olcRetcodeParent',
      DN,
      'The DN below which the made-up entries stand.',
      { default: 'the suffix' },
    ],
    [
      'retcode-item',
      'olcRetcodeItem',
      takes('<rdn> <result code> [<option>...]', retcodeItemGrammar),
      'A made-up entry, and the result that operations on it get.',
      { repeats: 'ordered' },
    ],
    ['retcode-indir', 'olcRetcodeInDir', FLAG, 'Also obeys errObject entries in the database.', OFF],
    ['retcode-sleep', 'olcRetcodeSleep', SECONDS, 'Delays every operation.', { default: '0' }],
  ]),
  ...overlay('sock', [
    ...SOCKET_ROWS,
    [
      'sockops',
      'olcOvSocketOps',
      choices(
        '<operation>',
        'bind',
        'unbind',
        'search',
        'compare',
        'modify',
        'modrdn',
        'add',
        'delete',
        'extended',
      ),
      'Which requests the program sees.',
    ],
    [
      'sockresps',
      'olcOvSocketResps',
      choices('<response>', 'result', 'search'),
      'Which responses the program sees.',
    ],
    [
      'sockdnpat',
      'olcOvSocketDNpat',
      takes('<pattern>', one(pattern)),
      'Shows the program only requests whose DN matches.',
    ],
  ]),
];
