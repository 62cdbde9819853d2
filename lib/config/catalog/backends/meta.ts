import type { Grammar } from '../../grammar';
import { one, text, wordOr } from '../../grammars/combinators';
import {
  afterPseudoRoot,
  beforeTargets,
  defaultTargetGrammar,
  inTarget,
  pagingGrammar,
  pseudoRootDnGrammar,
  subtreeExcludeGrammar,
  subtreeIncludeGrammar,
  targetTlsGrammar,
  targetUriGrammar,
} from '../../grammars/meta';
import { pattern } from '../../grammars/names';
import { decimal, duration, unsignedLong } from '../../grammars/numbers';
import * as normal from '../../meaning/normal-forms';
import {
  DURATION,
  SECRET,
  type Row,
  SWITCH,
  withDetailsFor,
  backend,
  formerly,
  number,
  takes,
  withDetails,
  withShape,
} from '../define';
import {
  OLD_ACL_ROWS,
  SHARED_ROWS,
  idAssertAuthzFrom,
  idAssertBind,
  connectionTtl,
  keepAlive,
  suffixMassage,
  nameMap,
  poolSize,
  rewriteRules,
  singleConnection,
  temporaryConnections,
  tls,
  userTimeout,
} from './proxy-rows';

/** The same rows, with a further check around the grammar of each. */
function wrapped<const Rows extends readonly Row[]>(
  wrap: <T>(base: Grammar<T>) => Grammar<T>,
  ...rows: Rows
): Rows[number][] {
  return rows.map((row) => withShape(row, { ...row[2], grammar: wrap(row[2].grammar) }) as Rows[number]);
}

function beforeAnyTarget<const Rows extends readonly Row[]>(...rows: Rows): Rows[number][] {
  return wrapped(beforeTargets, ...rows).map((row) => withDetails(row, { liveEdit: 'on-create' }));
}

const deferBind = [
  'pseudoroot-bind-defer',
  'olcDbPseudoRootBindDefer',
  SWITCH,
  'Binds to a target for the rootdn only once it is needed.',
  { since: '2.3', default: 'on' },
] as const satisfies Row;

const META_ROWS = [
  [
    'uri',
    'olcDbURI',
    takes('<url>/<dn> [<url>...]', targetUriGrammar),
    'Begins a target: a server, and the subtree that it holds.',
    { host: 'connects', repeats: 'yes', opensTarget: true, normalForm: normal.URLS },
  ],
  withShape(tls, { ...tls[2], grammar: targetTlsGrammar }),
  ...SHARED_ROWS,
  ...beforeAnyTarget(poolSize),
  ...wrapped(inTarget, idAssertBind, idAssertAuthzFrom, keepAlive, userTimeout),
  deferBind,
  formerly('root-bind-defer', deferBind),
  [
    'bind-timeout',
    'olcDbBindTimeout',
    takes('<microseconds>', one(unsignedLong), 'integer'),
    "How long each wait for a target's answer to a bind lasts.",
    { since: '2.3', shownUnset: ['100000'], onDelete: 'default-stays' },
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
    takes('<rule>', subtreeExcludeGrammar),
    'A subtree that this target does not hold.',
    { since: '2.3', repeats: 'yes' },
  ],
  [
    'subtree-include',
    'olcDbSubtreeInclude',
    takes('<rule>', subtreeIncludeGrammar),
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
] as const satisfies readonly Row[];

export const META_DIRECTIVES = [
  backend('meta', [
    ...META_ROWS,
    ...wrapped(inTarget, ...OLD_ACL_ROWS),
    connectionTtl,
    ...beforeAnyTarget(singleConnection, temporaryConnections),
    ...wrapped(inTarget, rewriteRules, nameMap, [
      suffixMassage[0],
      rewriteRules[1],
      { ...suffixMassage[2], form: 'keyword' },
      suffixMassage[3],
      suffixMassage[4],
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
  backend(
    'asyncmeta',
    [
      ...withDetailsFor(META_ROWS, ['filter'], { liveEdit: 'on-create' }),
      ...wrapped(inTarget, [
        suffixMassage[0],
        suffixMassage[1],
        suffixMassage[2],
        suffixMassage[3],
        { minArgs: 1 },
      ]),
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
    // The attributes of asyncmeta have no matching rule, so single values cannot be deleted.
    { liveEdit: 'replace' },
  ),
] as const;
