import {
  afterPseudoRoot,
  beforeTargets,
  defaultTargetGrammar,
  inTarget,
  pagingGrammar,
  pseudoRootDnGrammar,
  subtreeGrammar,
  targetTlsGrammar,
  targetUriGrammar,
} from '../../grammars/meta';
import { pattern } from '../../grammars/names';
import { decimal, duration, unsignedLong } from '../../grammars/numbers';
import { one, text, wordOr } from '../../grammars/pieces';
import { DURATION, SECRET, type Row, SWITCH, amended, backend, formerly, number, takes } from '../define';
import type { Grammar } from '../../grammar';
import {
  OLD_ACL_ROWS,
  SHARED_ROWS,
  assertedIdentities,
  assertion,
  connectionTtl,
  keepAlive,
  massage,
  nameMap,
  poolSize,
  rewrite,
  singleConnection,
  temporaryConnections,
  tls,
  userTimeout,
} from './proxy-rows';

function wrapped(wrap: <T>(base: Grammar<T>) => Grammar<T>, ...rows: Row[]): Row[] {
  return rows.map(([keywords, attributes, shape, ...rest]) => [
    keywords,
    attributes,
    { ...shape, grammar: wrap(shape.grammar) },
    ...rest,
  ]);
}

function beforeAnyTarget(...rows: Row[]): Row[] {
  return amended(wrapped(beforeTargets, ...rows), /./, { liveEdit: 'anew' });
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
  ...beforeAnyTarget(poolSize),
  ...wrapped(inTarget, assertion, assertedIdentities, keepAlive, userTimeout),
  deferBind,
  formerly('root-bind-defer', deferBind),
  [
    'bind-timeout',
    'olcDbBindTimeout',
    takes('<microseconds>', one(unsignedLong), 'integer'),
    "How long each wait for a target's answer to a bind lasts.",
    { since: '2.3', shownUnset: ['100000'] },
  ],
  [
    'nretries',
    'olcDbNretries',
    takes('forever|never|<count>', one(wordOr(['forever', 'never'], decimal()))),
    'How often a bind to a target is tried again.',
    { since: '2.3', default: '10', shownUnset: ['2', '10'] },
  ],
  [
    'client-pr',
    'olcDbClientPr',
    takes('accept-unsolicited|disable|<size>', pagingGrammar),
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

export const META_ENTRIES = [
  ...backend('meta', [
    ...META_ROWS,
    ...wrapped(inTarget, ...OLD_ACL_ROWS),
    connectionTtl,
    ...beforeAnyTarget(singleConnection, temporaryConnections),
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
  ...backend(
    'asyncmeta',
    [
      ...amended(META_ROWS, /^filter$/, { liveEdit: 'anew' }),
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
        { default: '128', shownUnset: ['0', '128'] },
      ],
      [
        'max-target-conns',
        'olcDbMaxTargetConns',
        number('<count>', 0),
        'The most connections to each target.',
        { default: '255', shownUnset: ['0', '255'] },
      ],
      [
        'max-timeout-ops',
        'olcDbMaxTimeoutOps',
        number('<count>', 0),
        'Drops a connection after this many timeouts in a row; 0 never does.',
        { default: '0' },
      ],
    ],
    // Its own attributes have no matching rule.
    { liveEdit: 'replace' },
  ),
];
