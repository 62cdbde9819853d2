// The proxy cache.
import { attributeSetGrammar, cacheGrammar, cachedBindGrammar, templateGrammar } from '../../grammars/pcache';
import * as normal from '../../meaning/normal-forms';
import {
  type FormerRow,
  OFF,
  type Row,
  SWITCH,
  choice,
  formerly,
  number,
  overlay,
  takes,
  withDetails,
} from '../define';

const REFUSES_DELETE = { removedWith: 'olcPcacheOffline' } as const;

/** A row under its keyword since 2.4, and under the older one, which still works. */
function renamedIn24<Older extends string, const R extends Row>(
  older: Older,
  row: R,
): readonly [R, FormerRow<Older, R>] {
  return [withDetails(row, { since: '2.4' }), formerly(older, row)];
}

const RENAMED_ROWS = [
  ...renamedIn24('proxycache', [
    'pcache',
    'olcPcache olcProxyCache',
    takes('<backend> <entries> <sets> <entries per query> <period>', cacheGrammar),
    "Sets up the cache's database and its sizes.",
    { liveEdit: 'on-create', normalForm: normal.CACHE },
  ]),
  ...renamedIn24('proxyattrset', [
    'pcacheAttrset',
    'olcPcacheAttrset olcProxyAttrset',
    takes('<number> <attribute>...', attributeSetGrammar),
    'Numbers a set of attributes that cached searches may ask for.',
    { repeats: 'yes', live: 'add-only', normalForm: normal.CACHE_ATTRIBUTE_SET },
  ]),
  ...renamedIn24('proxytemplate', [
    'pcacheTemplate',
    'olcPcacheTemplate olcProxyCacheTemplate',
    takes('<filter> <set> <ttl> [<negative ttl>] [<limit ttl>] [<refresh>]', templateGrammar),
    'A shape of search that is cached, and for how long.',
    { repeats: 'yes', live: 'add-only', normalForm: normal.CACHE_TEMPLATE },
  ]),
  ...renamedIn24('proxyCacheQueries', [
    'pcacheMaxQueries',
    'olcPcacheMaxQueries olcProxyCacheQueries',
    number('<count>', 1),
    'The most searches kept.',
    { default: '10000', ...REFUSES_DELETE },
  ]),
  ...renamedIn24('proxyCheckCacheability', [
    'pcacheValidate',
    'olcPcacheValidate olcProxyCheckCacheability',
    SWITCH,
    'Checks that results can be served from the cache before keeping them.',
    { ...OFF, onDeleteUntil: ['2.4', 'default-first'] },
  ]),
  ...renamedIn24('proxySaveQueries', [
    'pcachePersist',
    'olcPcachePersist olcProxySaveQueries',
    SWITCH,
    'Keeps the cache across restarts.',
    { ...OFF, onDeleteUntil: ['2.4', 'default-first'] },
  ]),
  ...renamedIn24('response-callback', [
    'pcachePosition',
    'olcPcachePosition',
    choice('head', 'tail'),
    'Whether results are cached before or after the other overlays change them.',
    { default: 'tail', ...REFUSES_DELETE },
  ]),
] as const;

export const CACHE_OVERLAY_DIRECTIVES = [
  overlay('pcache', [
    ...RENAMED_ROWS,
    [
      'pcacheBind',
      'olcPcacheBind',
      takes('<filter> <set> <refresh> <scope> <base>', cachedBindGrammar),
      'Caches simple binds of the entries that a template finds.',
      { since: '2.4', repeats: 'yes', live: 'add-only', normalForm: normal.CACHE_BIND },
    ],
    [
      'pcacheOffline',
      'olcPcacheOffline',
      SWITCH,
      'Stops cached results from expiring.',
      { ...OFF, since: '2.4' },
    ],
  ]),
] as const;
