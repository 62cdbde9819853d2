import { one, sequence, text } from '../../grammars/combinators';
import { integer, unsigned, unsignedLong } from '../../grammars/numbers';
import { indexGrammar, modeGrammar, multivalGrammar } from '../../grammars/storage';
import * as normal from '../../meaning/normal-forms';
import {
  ANY_ARGUMENTS,
  BYTES,
  COUNT,
  FILE,
  FLAG,
  FOLDER,
  type Row,
  UNSIGNED,
  backend,
  choice,
  choices,
  number,
  takes,
  wholeValue,
  withDetails,
  withShape,
  word,
} from '../define';
import { DATA_FOLDER, INPUT_FILE } from '../start-needs';

const directory = [
  'directory',
  'olcDbDirectory',
  FOLDER,
  "The folder of this database's files. It must exist.",
  { host: 'writes', live: 'reload-data', reopens: true, path: DATA_FOLDER },
] as const satisfies Row;
const index = [
  'index',
  'olcDbIndex',
  takes('<attributes>|default [<types>]', indexGrammar),
  'Indexes attributes for equality (eq), substring (sub), presence (pres) or approximate searches.',
  { repeats: 'yes', live: 'reindex', inSandbox: true },
] as const satisfies Row;
const mode = [
  'mode',
  'olcDbMode',
  takes('<mode>', modeGrammar),
  'The permissions of new database files.',
  { default: '0600', normalForm: normal.FILE_MODE },
] as const satisfies Row;
const checkpoint = [
  'checkpoint',
  'olcDbCheckpoint',
  takes('<kbytes> <minutes>', sequence(unsigned, unsigned)),
  'How often data is flushed to disk when commits do not flush it.',
  { normalForm: normal.NUMBERS },
] as const satisfies Row;
const noSync = [
  'dbnosync',
  'olcDbNoSync',
  FLAG,
  'Commits without waiting for the disk: faster, but a crash loses changes.',
  { default: 'off' },
] as const satisfies Row;
const searchStack = [
  'searchstack',
  'olcDbSearchStack',
  COUNT,
  'How deeply filters may nest before a search needs more memory.',
  { default: '16', onDelete: 'restart' },
] as const satisfies Row;
const ENTRIES = takes('<entries>', one(unsignedLong), 'integer');
const cacheSize = [
  'cachesize',
  'olcDbCacheSize',
  ENTRIES,
  'How many entries stay in memory.',
  { default: '1000' },
] as const satisfies Row;

const BERKELEY_ROWS = [
  ...([directory, index, mode, checkpoint, noSync, searchStack, cacheSize] as const),
  [
    'cachefree',
    'olcDbCacheFree',
    ENTRIES,
    'How many entries leave a full cache at once.',
    { since: '2.3', default: '1' },
  ],
  [
    'dncachesize',
    'olcDbDNcacheSize',
    ENTRIES,
    'How many DNs stay in memory; 0 is all.',
    { since: '2.4', default: '0' },
  ],
  ['idlcachesize', 'olcDbIDLcacheSize', ENTRIES, 'How many index slots stay in memory.', { default: '0' }],
  ['checksum', 'olcDbChecksum', FLAG, 'Checks each page as it is read.', { since: '2.4', default: 'off' }],
  [
    'cryptfile',
    'olcDbCryptFile',
    FILE,
    'A file with the key that encrypts the database.',
    { since: '2.4', host: 'reads', path: INPUT_FILE },
  ],
  [
    'cryptkey',
    'olcDbCryptKey',
    wholeValue('<key>'),
    'The key that encrypts the database.',
    { since: '2.4', secret: 'arguments' },
  ],
  [
    'dbconfig',
    'olcDbConfig',
    ANY_ARGUMENTS,
    'A line of the DB_CONFIG file, written if there is none.',
    { since: '2.3', repeats: 'ordered', host: 'writes' },
  ],
  [
    'dbpagesize',
    'olcDbPageSize',
    takes('<file> <kbytes>', sequence(text, integer(1, 64))),
    'The page size of one database file.',
    { since: '2.4', repeats: 'yes' },
  ],
  [
    'dirtyread',
    'olcDbDirtyRead',
    FLAG,
    'Lets searches see changes that are not committed yet.',
    { default: 'off' },
  ],
  [
    'linearindex',
    'olcDbLinearIndex',
    FLAG,
    'Makes slapindex work through one attribute at a time.',
    { since: '2.3', default: 'off' },
  ],
  [
    'lockdetect',
    'olcDbLockDetect',
    choice('default', 'oldest', 'youngest', 'fewest', 'random'),
    'Which transaction gives way in a deadlock.',
    { default: 'random' },
  ],
  [
    'shm_key',
    'olcDbShmKey',
    number('<key>'),
    'Keeps the environment in shared memory under this key.',
    { since: '2.2', default: '0' },
  ],
  [
    'sessionlog',
    '',
    takes('<id> <operations>', sequence(integer())),
    'Remembers recent changes for replicas. syncprov-sessionlog replaced it.',
    { since: '2.2', until: '2.2', repeats: 'yes' },
  ],
] as const satisfies readonly Row[];

export const STORAGE_DIRECTIVES = [
  backend('mdb', [
    ...([directory, index, mode, checkpoint, noSync, searchStack] as const),
    [
      'maxsize',
      'olcDbMaxSize',
      BYTES,
      'The most that the database may grow to. Writes fail once it is reached.',
      { default: '10485760', reopens: true, onDelete: 'restart' },
    ],
    [
      'maxreaders',
      'olcDbMaxReaders',
      UNSIGNED,
      'The most threads and tools that may read at once.',
      { default: '126', shownUnset: ['0', '126'], reopens: true, onDelete: 'restart' },
    ],
    [
      'maxentrysize',
      'olcDbMaxEntrySize',
      BYTES,
      'The largest entry allowed; 0 is any.',
      { since: '2.5', cachePrefixCrashesSince: '2.5', default: '0' },
    ],
    [
      'envflags',
      'olcDbEnvFlags',
      choices('<flag>', 'nosync', 'nometasync', 'writemap', 'mapasync', 'nordahead'),
      'LMDB options, most of which trade safety for speed.',
      { reopens: true },
    ],
    [
      'multival',
      'olcDbMultival',
      takes('<attributes>|default <high>,<low>', multivalGrammar),
      'Stores an attribute apart from its entry once it has this many values.',
      { since: '2.5', repeats: 'yes' },
    ],
    [
      'rtxnsize',
      'olcDbRtxnSize',
      UNSIGNED,
      'How many entries a search reads before it renews its transaction.',
      { cachePrefixCrashesSince: '2.5', default: '10000', onDeleteUntil: ['2.4', 'default-first'] },
    ],
    [
      'idlexp',
      'olcBkMdbIdlExp',
      number('<exponent>', 16, 30),
      'Index slots hold up to two to this power of entries before they become ranges.',
      { since: '2.5', scope: 'backend', default: '16', live: 'reload-data' },
    ],
    [
      'crypto',
      'olcDbCryptoModule',
      word('<module>'),
      'The module that encrypts the database.',
      { since: '2.7', host: 'runs-code', live: 'reload-data' },
    ],
    [
      'passphrase',
      'olcDbPassphrase',
      word('<passphrase>'),
      'The passphrase of an encrypted database.',
      { since: '2.7', secret: 'arguments', live: 'reload-data' },
    ],
    [
      'dbpagesize',
      'olcDbPageSize',
      { ...UNSIGNED, usage: '<bytes>' },
      'The page size of a new database.',
      { since: '2.7', live: 'reload-data' },
    ],
  ]),
  backend('bdb', BERKELEY_ROWS),
  backend('hdb', BERKELEY_ROWS),
  backend('ldbm', [
    ...([withDetails(directory, { path: undefined }), index, mode, cacheSize] as const),
    ['dbcachesize', '', BYTES, 'The cache of each open index file.', { default: '100000' }],
    ['dbnolocking', '', ANY_ARGUMENTS, 'Turns file locking off.'],
    ['dbnosync dbcachenowsync', '', ANY_ARGUMENTS, 'Writes without waiting for the disk.'],
    [
      'dbsync',
      '',
      takes('<seconds> [<delays> [<seconds>]]', sequence(integer())),
      'Flushes to disk at intervals, not after each change.',
      { maxArgs: 3 },
    ],
  ]),
  backend('wt', [
    ...([withDetails(directory, { path: { ...DATA_FOLDER, atOnce: false } }), index, mode] as const),
    [
      'wtconfig',
      'olcWtConfig',
      word('<options>'),
      'Options passed to WiredTiger as it opens the database.',
      { host: 'writes', repeats: 'yes' },
    ],
    ['idlcache', 'olcIDLcache', FLAG, 'Caches the lists of entries below each DN.', { default: 'on' }],
  ]),
  backend('ldif', [withDetails(withShape(directory, wholeValue('<folder>')), { path: undefined })]),
] as const;
