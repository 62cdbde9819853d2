// The proxy cache.
import { attributeSetGrammar, cacheGrammar, cachedBindGrammar, templateGrammar } from '../../grammars/pcache';
import { OFF, type Row, SWITCH, choice, formerly, number, overlay, takes } from '../define';

const STUBBORN = { removedWith: 'olcPcacheOffline' } as const;

const RENAMED_CACHE_ROWS: readonly (readonly [older: string, Row])[] = [
  [
    'proxycache',
    [
      'pcache',
      'olcPcache olcProxyCache',
      takes('<backend> <entries> <sets> <entries per query> <period>', cacheGrammar),
      "Sets up the cache's database and its sizes.",
      { liveEdit: 'anew' },
    ],
  ],
  [
    'proxyattrset',
    [
      'pcacheAttrset',
      'olcPcacheAttrset olcProxyAttrset',
      takes('<number> <attribute>...', attributeSetGrammar),
      'Numbers a set of attributes that cached searches may ask for.',
      { repeats: 'yes', live: 'add-only' },
    ],
  ],
  [
    'proxytemplate',
    [
      'pcacheTemplate',
      'olcPcacheTemplate olcProxyCacheTemplate',
      takes('<filter> <set> <ttl> [<negative ttl>] [<limit ttl>] [<refresh>]', templateGrammar),
      'A shape of search that is cached, and for how long.',
      { repeats: 'yes', live: 'add-only' },
    ],
  ],
  [
    'proxyCacheQueries',
    [
      'pcacheMaxQueries',
      'olcPcacheMaxQueries olcProxyCacheQueries',
      number('<count>', 1),
      'The most searches kept.',
      { default: '10000', ...STUBBORN },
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
      'olcPcachePosition',
      choice('head', 'tail'),
      'Whether results are cached before or after the other overlays change them.',
      { default: 'tail', ...STUBBORN },
    ],
  ],
];

export const CACHE_OVERLAY_ENTRIES = [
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
      { since: '2.4', repeats: 'yes', live: 'add-only' },
    ],
    [
      'pcacheOffline',
      'olcPcacheOffline',
      SWITCH,
      'Stops cached results from expiring.',
      { ...OFF, since: '2.4' },
    ],
  ]),
];
