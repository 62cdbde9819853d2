// Directives that every database has. cn=config reads an entry's attributes in this order.
import {
  multiProviderGrammar,
  rootDnGrammar,
  rootPasswordGrammar,
  subordinateGrammar,
  suffixGrammar,
  updateDnGrammar,
  updateReferralGrammar,
} from '../../grammars/core/database';
import { attributeOrClass } from '../../grammars/names';
import { listOf, one } from '../../grammars/pieces';
import { replicaGrammar, syncreplGrammar } from '../../grammars/core/syncrepl';
import {
  ANYTHING,
  CORE,
  COUNT,
  DN,
  FILE,
  FLAG,
  type Row,
  SWITCH,
  UNSIGNED,
  define,
  formerly,
  takes,
} from '../define';

const multiProvider: Row = [
  'multiprovider',
  'olcMultiProvider olcMirrorMode',
  takes('on|off', multiProviderGrammar, 'boolean'),
  'Lets a replica take writes too.',
  { since: '2.5', default: 'off' },
];
const [, , mirrorShape, mirrorHelp, mirrorDetails] = formerly('mirrormode', multiProvider, { since: '2.4' });
const SLURPD = { scope: 'global-or-database', ignoredSince: '2.4', live: 'restart' } as const;

export const DATABASE_ENTRIES = define(CORE, { scope: 'database' }, [
  [
    'disabled',
    'olcDisabled',
    SWITCH,
    'Switches this database or overlay off.',
    { since: '2.5', default: 'off' },
  ],
  [
    'hidden',
    'olcHidden',
    SWITCH,
    'Keeps clients away from this database, so that another may share its suffix.',
    { since: '2.4', default: 'off' },
  ],
  [
    'suffix',
    'olcSuffix',
    { ...DN, grammar: suffixGrammar },
    'The top of the tree that this database holds.',
    { repeats: 'yes', live: 'reload-data' },
  ],
  [
    'subordinate',
    'olcSubordinate',
    takes('[advertise]', subordinateGrammar),
    'Joins this database to the one above it, so that searches cover both.',
    { liveEdit: 'replace' },
  ],
  [
    'rootdn',
    'olcRootDN',
    { ...DN, grammar: rootDnGrammar },
    'The identity that no access rule or limit binds in this database.',
    { live: 'may-lock-out' },
  ],
  [
    'rootpw',
    'olcRootPW',
    takes('<password>', rootPasswordGrammar, 'whole'),
    "The rootdn's password, best as a hash.",
    { secret: 'arguments' },
  ],
  ['lastmod', 'olcLastMod', SWITCH, 'Records who made and changed each entry, and when.', { default: 'on' }],
  [
    'lastbind',
    'olcLastBind',
    SWITCH,
    'Records the last successful bind in pwdLastSuccess.',
    { since: '2.5', default: 'off' },
  ],
  [
    'lastbind-precision',
    'olcLastBindPrecision',
    { ...UNSIGNED, usage: '<seconds>' },
    'Records a bind only if the last record is this old.',
    { since: '2.6', default: '0' },
  ],
  [
    'lastbind-send-assert',
    'olcLastBindSendAssert',
    SWITCH,
    'Forwards a bind time only if the provider has no newer one.',
    { since: '2.7', default: 'off' },
  ],
  ['maxderefdepth', 'olcMaxDerefDepth', COUNT, 'The most aliases followed in a row.', { default: '15' }],
  [
    'schemadn',
    'olcSchemaDN',
    DN,
    'The DN at which clients read the schema.',
    { scope: 'global-or-database', default: 'cn=Subschema' },
  ],
  [
    'monitoring',
    'olcMonitoring',
    SWITCH,
    "Shows this database's own counters under cn=Monitor.",
    { since: '2.4' },
  ],
  [
    'extra_attrs',
    'olcExtraAttrs',
    takes('<attributes>', one(listOf(attributeOrClass, ' ,\t'))),
    'Attributes that a proxy always fetches, because access rules need them.',
    { since: '2.4', repeats: 'yes' },
  ],
  [
    'sync_use_subentry',
    'olcSyncUseSubentry',
    FLAG,
    "Keeps the replication state in a subentry, not in the suffix's entry.",
    { since: '2.4', default: 'off', maxArgs: Infinity },
  ],
  [
    'syncrepl',
    'olcSyncrepl',
    takes('rid=<id> provider=<url> searchbase=<dn> [<option>...]', syncreplGrammar),
    'Keeps this database a copy of what another server holds.',
    { since: '2.2', minArgs: 0, repeats: 'ordered', secret: 'credentials', host: 'connects' },
  ],
  [
    'updatedn',
    'olcUpdateDN',
    { ...DN, grammar: updateDnGrammar },
    'The identity that pushes changes to this replica.',
  ],
  [
    'updateref',
    'olcUpdateRef',
    takes('<url>', updateReferralGrammar),
    'Where a replica sends clients that want to write.',
    { repeats: 'yes' },
  ],
  multiProvider,
  ['mirrormode', multiProvider[1], mirrorShape, mirrorHelp, mirrorDetails],
  [
    'replica',
    'olcReplica',
    takes('uri=<url>|host=<host> [<option>...]', replicaGrammar),
    'A server to which slurpd pushed changes. syncrepl replaced it.',
    { ...SLURPD, scope: 'database', repeats: 'ordered', secret: 'credentials' },
  ],
  [
    'replogfile',
    'olcReplogFile',
    FILE,
    'The log of changes that slurpd read.',
    { ...SLURPD, host: 'writes' },
  ],
  ['replica-pidfile', 'olcReplicaPidFile', ANYTHING, 'Where slurpd wrote its process ID.', SLURPD],
  ['replica-argsfile', 'olcReplicaArgsFile', ANYTHING, 'Where slurpd wrote its command line.', SLURPD],
  [
    'replicationinterval',
    'olcReplicationInterval',
    ANYTHING,
    'How many seconds slurpd waited between looks at its log.',
    { ...SLURPD, since: '2.2' },
  ],
]);
