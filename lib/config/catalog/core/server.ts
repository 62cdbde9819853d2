// Directives that set up the server as a whole.
import { each, one, oneOf, sequence, text, warnOnly } from '../../grammars/combinators';
import {
  logLevelGrammar,
  onlyOnce,
  passwordHashGrammar,
  referralUrl,
  saslPropertiesGrammar,
  serverIdGrammar,
  sortValuesGrammar,
} from '../../grammars/core/server';
import { attribute } from '../../grammars/names';
import { integer, unsigned } from '../../grammars/numbers';
import * as normal from '../../meaning/normal-forms';
import { ANY_ARGUMENTS, COUNT, DN, FILE, FLAG, SWITCH, choice, core, takes, word } from '../define';
import { OUTPUT_FILE } from '../start-needs';

const once = (usage: string) => takes(usage, onlyOnce(one(text)));

export const SERVER_DIRECTIVES = core({ scope: 'global' }, [
  [
    'pidfile',
    'olcPidFile',
    FILE,
    'Where slapd writes its process ID.',
    { host: 'writes', live: 'restart', path: OUTPUT_FILE },
  ],
  [
    'argsfile',
    'olcArgsFile',
    FILE,
    'Where slapd writes its command line.',
    { host: 'writes', live: 'restart', path: OUTPUT_FILE },
  ],
  [
    'loglevel',
    'olcLogLevel',
    takes('<level>...', logLevelGrammar, 'each'),
    'What goes to the log, by name or number.',
    { default: 'stats', onDelete: 'default-stays' },
  ],
  [
    'logfile',
    'olcLogFile',
    FILE,
    'A file that also receives the log.',
    { host: 'writes', onDelete: 'never', path: { ...OUTPUT_FILE, atOnce: true, since: '2.6' } },
  ],
  [
    'logfile-format',
    'olcLogFileFormat',
    choice('default', 'debug', 'syslog-utc', 'syslog-localtime', 'rfc3339-utc'),
    'How each line of the log file begins.',
    { since: '2.6', default: 'debug' },
  ],
  [
    'logfile-only',
    'olcLogFileOnly',
    SWITCH,
    'Logs to the file alone, and not to syslog.',
    { since: '2.6', default: 'off', onDelete: 'default-first' },
  ],
  [
    'logfile-rotate',
    'olcLogFileRotate',
    takes('<files> <megabytes> <hours>', sequence(integer(1, 99), unsigned)),
    'Starts a new log file at a size or an age, and keeps so many old ones.',
    { since: '2.6', host: 'writes' },
  ],
  ['pluginlog', 'olcPluginLogFile', FILE, 'Where SLAPI plug-ins log.', { host: 'writes', live: 'restart' }],
  [
    'serverID',
    'olcServerID',
    takes('<id> [<url>]', serverIdGrammar),
    'Tells this provider apart from the others. With URLs, one file serves them all.',
    { since: '2.4', default: '0', repeats: 'yes', onDelete: 'restart', normalForm: normal.SERVER_ID },
  ],
  [
    'referral',
    'olcReferral',
    takes('<url>', one(referralUrl)),
    'Where clients are sent for DNs that no database holds.',
    { repeats: 'yes', inSandbox: true, normalForm: normal.URLS },
  ],
  [
    'defaultsearchbase',
    'olcDefaultSearchBase',
    DN,
    'The base of searches that give an empty one.',
    { scope: 'before-databases', inSandbox: true },
  ],
  [
    'password-hash',
    'olcPasswordHash',
    takes('<scheme>...', passwordHashGrammar, 'each'),
    'How the Password Modify operation hashes new passwords.',
    { default: '{SSHA}' },
  ],
  [
    'password-crypt-salt-format',
    'olcPasswordCryptSaltFormat',
    word('<format>'),
    'The salt of {CRYPT} hashes, which also picks their algorithm: $6$%.16s.',
    { default: '%s', onDelete: 'default-first' },
  ],
  [
    'sortvals',
    'olcSortVals',
    takes('<attribute>...', sortValuesGrammar, 'each'),
    'Keeps these attributes sorted, which speeds up large groups.',
    { since: '2.4', live: 'reload-data', inSandbox: true, normalForm: normal.NAME_SETS },
  ],

  [
    'sasl-host',
    'olcSaslHost',
    once('<host>'),
    'The host name that SASL mechanisms use.',
    { onDeleteUntil: ['2.4', 'restart'] },
  ],
  [
    'sasl-realm',
    'olcSaslRealm',
    once('<realm>'),
    'The SASL realm.',
    { onDeleteUntil: ['2.4', 'restart'], inSandbox: true },
  ],
  [
    'sasl-secprops',
    'olcSaslSecProps',
    takes('<property>[,<property>]', saslPropertiesGrammar),
    'Which SASL mechanisms are offered, by what they protect against.',
    {
      default: 'noanonymous,noplain',
      live: 'may-lock-out',
      onDelete: 'default-first',
      normalForm: normal.SASL_PROPERTIES,
    },
  ],
  [
    'sasl-cbinding',
    'olcSaslCBinding',
    takes(
      'none|tls-unique|tls-endpoint',
      one(warnOnly(oneOf('none', 'tls-unique', 'tls-endpoint'), 'No channel binding will be used.')),
    ),
    'How SASL is tied to the TLS channel.',
    { since: '2.5', default: 'none' },
  ],
  [
    'sasl-auxprops',
    'olcSaslAuxprops',
    once('<plug-ins>'),
    'Which SASL plug-ins look up passwords.',
    { since: '2.4', default: 'slapd', host: 'runs-code', onDeleteUntil: ['2.4', 'restart'] },
  ],
  [
    'sasl-auxprops-dontusecopy',
    'olcSaslAuxpropsDontUseCopy',
    takes('<attribute>...', each(warnOnly(attribute, 'slapd skips it.')), 'each'),
    'Attributes that SASL must read from the provider, not from a replica.',
    { since: '2.5' },
  ],
  [
    'sasl-auxprops-dontusecopy-ignore',
    'olcSaslAuxpropsDontUseCopyIgnore',
    { ...FLAG, usage: 'on|off...' },
    "Uses the replica's values after all when the provider is down.",
    { since: '2.5', default: 'off' },
  ],

  [
    'ucdata-path',
    '',
    ANY_ARGUMENTS,
    'Where the Unicode tables were. They are now built in.',
    { ignoredSince: '2.3' },
  ],
  ['schemacheck', '', SWITCH, 'Switched schema checking, which is now always on.', { until: '2.2' }],
  ['srvtab', 'olcSrvtab', FILE, 'The Kerberos 4 key file.', { until: '2.3', host: 'reads' }],
  [
    'debug',
    '',
    takes('<subsystem> <level>', sequence(text)),
    'The debug level of one part of slapd.',
    { until: '2.2', repeats: 'yes' },
  ],
  [
    'conn_pending_max',
    '',
    COUNT,
    'An older name of conn_max_pending.',
    { until: '2.1', replacedBy: 'conn_max_pending' },
  ],
  [
    'conn_pending_max_auth',
    '',
    COUNT,
    'An older name of conn_max_pending_auth.',
    { until: '2.1', replacedBy: 'conn_max_pending_auth' },
  ],
]);
