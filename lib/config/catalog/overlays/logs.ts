// Overlays that record changes, for replicas or for people.
import { logAge, logBaseGrammar, logSourceGrammar, loggedOperation } from '../../grammars/accesslog';
import { each, one, sequence } from '../../grammars/combinators';
import { filter } from '../../grammars/names';
import { decimal } from '../../grammars/numbers';
import * as normal from '../../meaning/normal-forms';
import { ATTRIBUTES, DN, FILE, FLAG, OFF, SWITCH, UNSIGNED, number, overlay, takes } from '../define';

export const LOG_OVERLAY_DIRECTIVES = [
  overlay('syncprov', [
    [
      'syncprov-checkpoint',
      'olcSpCheckpoint',
      takes('<operations> <minutes>', sequence(decimal(1), decimal(1))),
      'How often contextCSN is written to the database.',
      { inSandbox: true, normalForm: normal.DECIMALS },
    ],
    [
      'syncprov-sessionlog',
      'olcSpSessionlog',
      number('<operations>', 0),
      'Remembers this many changes, so that replicas catch up without a full comparison.',
      { inSandbox: true },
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
      { ...OFF, inSandbox: true },
    ],
    [
      'syncprov-reloadhint',
      'olcSpReloadHint',
      SWITCH,
      "Honours a replica's reload hint, as delta replication needs.",
      { ...OFF, inSandbox: true },
    ],
  ]),
  overlay('accesslog', [
    ['logdb', 'olcAccessLogDB', DN, 'The suffix of the database that receives the log.', { inSandbox: true }],
    [
      'logops',
      'olcAccessLogOps',
      takes('<operation>...', each(loggedOperation), 'each'),
      'Which operations are logged.',
      { inSandbox: true, normalForm: normal.LOG_OPERATIONS },
    ],
    [
      'logbase',
      'olcAccessLogBase',
      takes('<operations> <dn>', logBaseGrammar),
      'Operations, joined by |, that are logged only in a subtree.',
      { since: '2.4', repeats: 'yes', liveEdit: 'on-create', inSandbox: true, normalForm: normal.LOG_BASE },
    ],
    [
      'logold',
      'olcAccessLogOld',
      takes('<filter>', one(filter)),
      'Also logs the old content of entries that match.',
      { inSandbox: true, normalForm: normal.FILTER },
    ],
    [
      'logoldattr',
      'olcAccessLogOldAttr',
      ATTRIBUTES,
      'Attributes whose old values are always logged.',
      { since: '2.4', liveEdit: 'on-create', inSandbox: true, normalForm: normal.NAME_SETS },
    ],
    [
      'logpurge',
      'olcAccessLogPurge',
      takes('<age> <interval>', sequence(logAge, logAge)),
      'How long records are kept, and how often old ones are removed.',
      { normalForm: normal.TIMES },
    ],
    [
      'logpurgebatch',
      'olcAccessLogPurgeBatch',
      UNSIGNED,
      'The most records removed in one go.',
      { since: '2.7' },
    ],
    [
      'logsuccess',
      'olcAccessLogSuccess',
      SWITCH,
      'Logs only operations that succeed.',
      { ...OFF, inSandbox: true },
    ],
  ]),
  overlay('auditlog', [
    ['auditlog', 'olcAuditlogFile', FILE, 'The file to which changes are appended.', { host: 'writes' }],
    [
      'auditlognonblocking',
      'olcAuditlogNonBlocking',
      FLAG,
      'Does not wait for a pipe that has no reader.',
      { ...OFF, since: '2.7' },
    ],
  ]),
] as const;
