// A database cannot be opened or written.
import { defineMessage } from '../message';
import { MOVE_TO_MDB } from './directives';
import { OWNER_ADVICE } from './startup';

export const STORAGE_MESSAGES = [
  defineMessage({
    id: 'database-full',
    wordings: ['MDB_MAP_FULL'],
    follows: ['database-full'],
    settings: ['maxsize'],
    findings: ['default-mdb-size'],
    account: {
      cause: 'The database has reached its `maxsize`, which is only 10 MB unless it is set.',
      advice: 'Raise `olcDbMaxSize`, such as to `4294967296`. It takes disk space only as it fills.',
    },
  }),
  defineMessage({
    id: 'readers-full',
    wordings: ['MDB_READERS_FULL'],
    settings: ['maxreaders', 'threads'],
    account: {
      cause: "All of the database's reader slots are taken, by threads or by tools that were killed.",
      advice:
        'Set `maxreaders` above the number of threads, and free stale slots with `mdb_stat -rr FOLDER`.',
    },
  }),
  defineMessage({
    id: 'key-too-long',
    wordings: ['MDB_BAD_VALSIZE'],
    account: {
      cause:
        'A key is too long for the database: most likely the first part of a DN, which can have about 240 bytes.',
      advice: 'Name the entry by a shorter value.',
    },
  }),
  defineMessage({
    id: 'database-damaged',
    wordings: [
      'MDB_CORRUPTED',
      'MDB_INVALID',
      'MDB_PAGE_NOTFOUND',
      'MDB_VERSION_MISMATCH',
      'MDB_PANIC',
      'DB_RUNRECOVERY',
      'DB_VERSION_MISMATCH',
    ],
    follows: ['database-damaged'],
    settings: ['directory'],
    account: {
      cause:
        "slapd cannot read the database's files: they are damaged, or were made by another version or architecture.",
      advice:
        'Keep a copy of them. Then load the last LDIF backup into an empty folder with `slapadd`, or let a replica fill it.',
    },
  }),
  defineMessage({
    id: 'disk-full',
    wordings: ['No space left on device'],
    settings: ['directory'],
    account: {
      cause: 'A disk that slapd writes to is full.',
      advice: "Free space in the database's folder and in that of cn=config, then restart slapd.",
    },
  }),
  defineMessage({
    id: 'database-folder',
    wordings: [
      'invalid path: No such file',
      'invalid path: Permission denied',
      'invalid path:',
      'cannot access database directory',
    ],
    settings: ['directory'],
    account: (_, { report }) =>
      /permission/i.test(report.text)
        ? {
            cause: "slapd's user may not write to the database's folder and its files.",
            advice: OWNER_ADVICE,
          }
        : {
            cause: "slapd cannot use the database's folder, and never creates one.",
            advice:
              "Create the folder that `directory` or `olcDbDirectory` names, and give it to slapd's user.",
          },
  }),
  defineMessage({
    id: 'database-not-created',
    wordings: [
      'database "{suffix}" cannot be opened: No such file or directory',
      'database "{suffix}" cannot be opened, err 2.',
      'id2entry.bdb) failed: No such file',
    ],
    settings: ['directory'],
    account: {
      cause: 'The database has no files yet, and a tool that only reads does not create them.',
      advice:
        'For a new database this is harmless: use `slaptest -u`, or start slapd once. If it should hold data, check its `directory` and any volume.',
    },
  }),
  defineMessage({
    id: 'database-permissions',
    wordings: [
      'database "{suffix}" cannot be opened: Permission denied',
      'database "{suffix}" cannot be opened, err 13.',
      '.bdb) failed: Permission denied',
      'alock package is unstable',
    ],
    settings: ['directory'],
    account: (_, { report }) => ({
      cause: `slapd cannot write the database's files${report.text.includes('alock') ? ', or its lock file `alock` is damaged' : ''}. After \`slapadd\` or \`slapindex\` as root, they belong to root.`,
      advice: OWNER_ADVICE,
    }),
  }),
  defineMessage({
    id: 'database-in-use',
    wordings: ['database already in use'],
    account: {
      cause:
        'Another slapd or tool has the database open. In a container that is often the slapd of the set-up, left running after an earlier error.',
      advice: 'Stop the other process, and look for an error before this one.',
    },
  }),
  defineMessage({
    id: 'database-not-opened',
    wordings: ['database "{suffix}" cannot be opened: {reason} (', 'database "{suffix}" cannot be opened'],
    settings: ['directory', 'maxsize'],
    account: ({ suffix, reason }) => ({
      cause: `slapd cannot open the database \`${suffix}\`${reason && `: ${reason.toLowerCase()}`}.`,
      possible: [
        !/invalid|not supported|no such device/i.test(reason) &&
          '`maxsize` is more than the process may map into memory.',
        !/memory/i.test(reason) &&
          'The folder is on a file system without memory maps or locks, such as a shared or network folder.',
      ],
      advice: 'Check `maxsize`, and keep the database on a local file system.',
    }),
  }),
  defineMessage({
    id: 'needs-reindex',
    wordings: ['needs upgrade, please run "slapindex', 'new ordering index is required'],
    account: {
      cause: 'The database was written by an older release, and one of its indexes must be built anew.',
      advice: "Stop slapd, and run `slapindex` as slapd's user with the attribute that the message names.",
    },
  }),
  defineMessage({
    id: 'database-write-failed',
    wordings: [
      'entry store failed',
      'entry update failed',
      'index generation failed',
      'txn_commit failed',
      'commit failed',
      'entry delete failed',
      'txn_aborted',
      'DN index add failed',
    ],
    follows: ['storage', 'slapadd-entry-exists'],
    settings: ['maxsize'],
    findings: ['default-mdb-size'],
    account: {
      cause: 'The database could not store the change.',
      possible: [
        'It has reached its `maxsize`, which is only 10 MB unless it is set.',
        'The disk is full, or the files are not writable.',
      ],
      advice: "Compare the size of `data.mdb` with `olcDbMaxSize`. slapd's log has the exact error.",
    },
  }),
  defineMessage({
    id: 'database-start-failed',
    wordings: ['bi_db_open failed', 'slap_startup failed', 'could not open database'],
    follows: ['storage', 'config', 'replication'],
    findings: ['fails-at-start'],
    account: {
      cause: 'A database, or one of its overlays, failed to open. This line does not say why.',
      advice:
        "Paste the lines before it. Check that the database's folder exists and belongs to slapd's user.",
    },
  }),
  defineMessage({
    id: 'not-indexed',
    wordings: ['_{kind}_candidates: ({attribute}) not indexed'],
    weight: 'notice',
    settings: ['index'],
    account: ({ kind, attribute }) => ({
      cause: `A search tested \`${attribute}\`, which has no index for that, so slapd read every candidate. The answer was still right.`,
      advice: `If it is frequent, add \`olcDbIndex: ${attribute} ${/substring/.test(kind) ? 'eq,sub' : /approx/.test(kind) ? 'approx' : /presence/.test(kind) ? 'pres' : 'eq'}\`. After adding it to a slapd.conf, run \`slapindex\`.`,
    }),
  }),
  defineMessage({
    id: 'no-db-config',
    wordings: ['no DB_CONFIG file found'],
    weight: 'notice',
    account: {
      cause: 'A bdb or hdb database has no tuning file. It works, but slowly.',
      advice: MOVE_TO_MDB,
    },
  }),
  defineMessage({
    id: 'unclean-shutdown',
    wordings: ['unclean shutdown detected'],
    weight: 'notice',
    account: {
      cause: 'slapd was killed last time, and is recovering its bdb or hdb database.',
      advice: 'Nothing, if it then starts. Stop slapd with SIGTERM or SIGINT, and give it time.',
    },
  }),
];
