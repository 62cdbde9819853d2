// Overlays that forward, rewrite or answer operations.
import { listOf, one } from '../../grammars/combinators';
import { nameMapGrammar } from '../../grammars/name-map';
import { attributeOrClass, pattern } from '../../grammars/names';
import { chainingGrammar, retcodeItemGrammar } from '../../grammars/overlays';
import { afterChainUri, chainUriGrammar, isChainDefault } from '../../grammars/proxy';
import { overlayMassageGrammar, rewriteGrammar, rewriteKeywords } from '../../grammars/rewrite';
import * as normal from '../../meaning/normal-forms';
import { LDAP_ROWS } from '../backends/ldap';
import { SOCKET_ROWS } from '../backends/other';
import { networkTimeout, quarantine, tls, uri } from '../backends/proxy-rows';
import { DN, FLAG, OFF, type Row, SECONDS, SWITCH, choice, choices, number, overlay, takes } from '../define';
import type { DirectiveName } from '../names';

const SEARCHABLE = takes('<attributes>', one(listOf(attributeOrClass)));
const CHAINING = takes('[resolve=<how>] [continuation=<how>] [critical]', chainingGrammar);

type Chained<R> =
  R extends Row<infer Keywords, infer Attributes, infer Value>
    ? Row<`chain-${Keywords}`, Attributes, Value>
    : never;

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
  const grammar = isChainDefault(names as DirectiveName) ? shape.grammar : afterChainUri(shape.grammar);
  return [
    names,
    attributes,
    { ...shape, grammar },
    help,
    { ...details, replacedBy: details?.replacedBy && `chain-${details.replacedBy}` },
  ];
}

export const PROXY_OVERLAY_DIRECTIVES = [
  overlay('chain', [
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
      { minArgs: 1, maxArgs: 1, liveEdit: 'on-create' },
    ],
    [
      'chain-max-depth',
      'olcChainMaxReferralDepth',
      number('<count>', 0),
      'The most referrals followed in a row.',
      { default: '1', onDeleteUntil: ['2.4', 'default-first'] },
    ],
    [
      'chain-return-error',
      'olcChainReturnError',
      SWITCH,
      'Returns the error, not the referral, when following it fails.',
      OFF,
    ],
    ...(LDAP_ROWS.map(chained) as Chained<(typeof LDAP_ROWS)[number]>[]),
  ]),
  overlay('distproc', [
    ['distproc-cache-uri', 'olcChainCacheURI', SWITCH, 'Keeps connections to other servers.', OFF],
    [
      'distproc-chaining',
      'olcChainingBehavior',
      CHAINING,
      'Sends the chaining behaviour control.',
      { minArgs: 1 },
    ],
  ]),
  overlay('pbind', [uri, tls, networkTimeout, quarantine]),
  overlay('translucent', [
    [
      'translucent_local',
      'olcTranslucentLocal',
      SEARCHABLE,
      'Attributes that filters look for in the local database.',
      { since: '2.4', repeats: 'yes', normalForm: normal.NAME_SETS },
    ],
    [
      'translucent_remote',
      'olcTranslucentRemote',
      SEARCHABLE,
      'Attributes that filters look for on the other server.',
      { since: '2.4', repeats: 'yes', normalForm: normal.NAME_SETS },
    ],
    [
      'translucent_strict',
      'olcTranslucentStrict',
      FLAG,
      'Refuses to delete values that only the other server has.',
      { ...OFF, onDeleteUntil: ['2.4', 'default-first'] },
    ],
    [
      'translucent_no_glue',
      'olcTranslucentNoGlue',
      FLAG,
      'Makes no glue entries for missing parents.',
      { ...OFF, onDeleteUntil: ['2.4', 'default-first'] },
    ],
    [
      'translucent_bind_local',
      'olcTranslucentBindLocal',
      FLAG,
      'Tries local passwords when the other server refuses a bind.',
      { ...OFF, since: '2.4', onDeleteUntil: ['2.4', 'default-first'] },
    ],
    [
      'translucent_pwmod_local',
      'olcTranslucentPwModLocal',
      FLAG,
      'Stores changed passwords locally.',
      { ...OFF, since: '2.4', onDeleteUntil: ['2.4', 'default-first'] },
    ],
  ]),
  overlay('rwm', [
    [
      'rwm-rewrite',
      'olcRwmRewrite',
      takes('<argument>...', rewriteGrammar('rwm-'), 'keyword'),
      'Rewrites DNs and filters by patterns.',
      {
        prefix: 'rwm-rewrite',
        family: rewriteKeywords('rwm-'),
        repeats: 'ordered',
        secret: 'credentials',
        liveEdit: 'replace',
      },
    ],
    [
      'rwm-suffixmassage',
      'olcRwmRewrite',
      takes('[<shown dn>] <real dn>', overlayMassageGrammar, 'keyword'),
      'Shows a subtree under another DN.',
      { repeats: 'ordered', liveEdit: 'replace' },
    ],
    [
      'rwm-map',
      'olcRwmMap',
      takes('attribute|objectclass [<local>] <foreign>', nameMapGrammar('may be unknown')),
      'Shows an attribute or class under another name, or hides it.',
      { repeats: 'ordered', normalForm: normal.NAME_MAP },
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
      { default: 'no', normalForm: normal.YES_OR_NO },
    ],
  ]),
  overlay('retcode', [
    [
      'retcode-parent',
      'olcRetcodeParent',
      DN,
      'The DN below which the made-up entries stand.',
      { default: 'the suffix', liveEdit: 'on-create' },
    ],
    [
      'retcode-item',
      'olcRetcodeItem',
      takes('<rdn> <result code> [<option>...]', retcodeItemGrammar),
      'A made-up entry, and the result that operations on it get.',
      { repeats: 'ordered', liveEdit: 'on-create' },
    ],
    [
      'retcode-indir',
      'olcRetcodeInDir',
      FLAG,
      'Also obeys errObject entries in the database.',
      { ...OFF, onDeleteUntil: ['2.4', 'default-first'] },
    ],
    [
      'retcode-sleep',
      'olcRetcodeSleep',
      SECONDS,
      'Delays every operation.',
      { default: '0', onDeleteUntil: ['2.4', 'default-first'] },
    ],
  ]),
  overlay('sock', [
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
] as const;
