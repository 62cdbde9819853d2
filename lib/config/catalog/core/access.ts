// Directives that decide who may do what.
import { accessGrammar } from '../../grammars/access/grammar';
import { each, one, text } from '../../grammars/combinators';
import { limitsGrammar, sizeLimitGrammar, timeLimitGrammar } from '../../grammars/core/limits';
import {
  allowGrammar,
  authzPolicyGrammar,
  disallowGrammar,
  requireGrammar,
  restrictGrammar,
  securityGrammar,
} from '../../grammars/core/restrictions';
import { onOff } from '../../grammars/numbers';
import { authzRegexpGrammar, rewriteGrammar, rewriteKeywords } from '../../grammars/rewrite';
import * as normal from '../../meaning/normal-forms';
import { FLAG, type Row, core, formerly, takes } from '../define';

const words = each(text);

const authzRegexp = [
  'authz-regexp',
  'olcAuthzRegexp',
  takes('<pattern> <replacement>', authzRegexpGrammar),
  'Maps a SASL identity to a DN, directly or by a search. The first match counts.',
  {
    scope: 'global',
    repeats: 'ordered',
    since: '2.3',
    liveEdit: 'insert',
    onDeleteUntil: ['2.4', 'restart'],
    inSandbox: true,
  },
] as const satisfies Row;
const authzPolicy = [
  'authz-policy',
  'olcAuthzPolicy',
  takes('none|from|to|any|all', authzPolicyGrammar),
  'Which of authzTo and authzFrom let one identity act as another.',
  {
    scope: 'global',
    default: 'none',
    since: '2.3',
    onDeleteUntil: ['2.4', 'default-first'],
    inSandbox: true,
    normalForm: normal.AUTHZ_POLICY,
  },
] as const satisfies Row;
const LOCKS_OUT = { repeats: 'yes', live: 'may-lock-out' } as const;

export const ACCESS_DIRECTIVES = core({ scope: 'global-or-database' }, [
  [
    'access',
    'olcAccess',
    takes('to <what> [by <who> <access> [stop|continue|break]]...', accessGrammar),
    'Grants access. The first rule that matches decides, by its first clause that matches.',
    {
      repeats: 'ordered',
      live: 'may-lock-out',
      minArgs: 0,
      default: 'to * by * read',
      liveEdit: 'insert',
      inSandbox: true,
    },
  ],
  [
    'add_content_acl',
    'olcAddContentAcl',
    FLAG,
    'Checks access to each attribute of an entry that is being added.',
    {
      maxArgs: Infinity,
      since: '2.4',
      default: 'off',
      onDeleteUntil: ['2.4', 'default-first'],
      inSandbox: true,
    },
  ],
  [
    'limits',
    'olcLimits',
    takes('<who> [<limit>...]', limitsGrammar),
    'Size and time limits for some clients. The first line that matches counts.',
    { scope: 'database', repeats: 'ordered', inSandbox: true },
  ],
  [
    'sizelimit',
    'olcSizeLimit',
    takes('<entries>|size[.<kind>]=<entries>...', sizeLimitGrammar),
    'The most entries that one search returns.',
    { default: '500', repeats: 'merges', inSandbox: true },
  ],
  [
    'timelimit',
    'olcTimeLimit',
    takes('<seconds>|time[.<kind>]=<seconds>...', timeLimitGrammar),
    'The longest that one search may run.',
    { default: '3600', repeats: 'merges', inSandbox: true },
  ],
  [
    'readonly',
    'olcReadOnly',
    takes('on|off', one(onOff), 'boolean'),
    "Refuses every change, even the rootdn's.",
    { default: 'off', live: 'may-lock-out', onDeleteUntil: ['2.4', 'default-first'], inSandbox: true },
  ],
  [
    'restrict',
    'olcRestrict',
    takes('<operation>...', restrictGrammar, 'each'),
    'Refuses these operations to everyone.',
    { ...LOCKS_OUT, since: '2.3', inSandbox: true, normalForm: normal.RESTRICTED_OPERATIONS },
  ],
  [
    'restrictop',
    'olcRestrictOp',
    takes('<operations> [control=<oid>] [by <who> allow|reject|drop]...', words),
    'Says who may use which operations and controls.',
    { ...LOCKS_OUT, repeats: 'ordered', since: '2.7' },
  ],
  [
    'require',
    'olcRequires',
    takes('<condition>...', requireGrammar),
    'What a client must have done before it may use the directory.',
    { ...LOCKS_OUT, prefix: 'require', inSandbox: true },
  ],
  [
    'security',
    'olcSecurity',
    takes('<factor>=<strength>...', securityGrammar, 'each'),
    'The least protection that a connection must have.',
    { ...LOCKS_OUT, inSandbox: true },
  ],
  [
    'allow allows',
    'olcAllows',
    takes('<feature>...', allowGrammar, 'each'),
    'Turns on features that are off for safety.',
    { scope: 'before-databases', prefix: 'allow', repeats: 'yes', inSandbox: true },
  ],
  [
    'disallow disallows',
    'olcDisallows',
    takes('<feature>...', disallowGrammar, 'each'),
    'Turns off features, such as anonymous binds.',
    { ...LOCKS_OUT, scope: 'before-databases', prefix: 'disallow', inSandbox: true },
  ],
  authzPolicy,
  formerly('sasl-authz-policy', authzPolicy),
  authzRegexp,
  formerly('sasl-regexp saslRegexp', authzRegexp),
  [
    'authid-rewrite',
    'olcAuthIDRewrite',
    takes('<argument>...', rewriteGrammar('authid-'), 'keyword'),
    'Maps SASL identities to DNs with rewrite rules.',
    {
      scope: 'global',
      prefix: 'authid-rewrite',
      family: rewriteKeywords('authid-'),
      repeats: 'ordered',
      secret: 'credentials',
      since: '2.2',
      onDeleteUntil: ['2.4', 'restart'],
    },
  ],
]);
