import { afterSuffix, each, listOf, one, withWordCheck, text, wordOr } from '../../grammars/combinators';
import { attributeOrClass } from '../../grammars/names';
import { FILE, FLAG, FOLDER, type Row, SWITCH, backend, choices, takes, wholeValue, word } from '../define';
import { INPUT_FILE } from '../start-needs';

const SQL = wholeValue('<sql>');
const COMMAND = takes('<program> [<argument>...]', each(text));
const concatenation = withWordCheck(
  text,
  (value) => value.replaceAll('??', '').split('?').length > 3 && 'Expected two ? marks.',
);

export const SOCKET_ROWS = [
  [
    'socketpath',
    'olcDbSocketPath',
    word('<socket>'),
    'The Unix socket on which the program listens.',
    { host: 'connects' },
  ],
  [
    'extensions',
    'olcDbSocketExtensions',
    choices('<field>', 'binddn', 'peername', 'ssf', 'connid'),
    'What else each request tells the program.',
  ],
] as const satisfies readonly Row[];

const SHELL_OPERATIONS = [
  'Add',
  'Bind',
  'Compare',
  'Delete',
  'Modify',
  'ModRDN',
  'Search',
  'Unbind',
] as const;

function shellRow<Name extends string>(name: Name): Row<Lowercase<Name>, `olcShell${Name}`, string[]> {
  const keyword = name.toLowerCase() as Lowercase<Name>;
  return [keyword, `olcShell${name}`, COMMAND, `The program that handles each ${keyword}.`];
}

export const OTHER_BACKEND_DIRECTIVES = [
  backend('null', [
    [
      'bind',
      'olcDbBindAllowed',
      FLAG,
      'Accepts every bind, with any password.',
      { default: 'off', onDeleteUntil: ['2.4', 'default-first'] },
    ],
    [
      'dosearch',
      'olcDbDoSearch',
      FLAG,
      "Answers searches with the suffix's entry.",
      { since: '2.4', default: 'off', live: 'restart' },
    ],
  ]),
  backend('passwd', [
    [
      'file',
      'olcPasswdFile',
      FILE,
      "A file of accounts to serve in place of the host's.",
      { minArgs: 0, maxArgs: Infinity, host: 'reads' },
    ],
  ]),
  backend('sock', SOCKET_ROWS),
  backend('shell', SHELL_OPERATIONS.map(shellRow), { host: 'runs-code' }),
  backend('perl', [
    [
      'perlModulePath',
      'olcPerlModulePath',
      FOLDER,
      'A folder in which Perl looks for modules.',
      { repeats: 'yes', host: 'runs-code' },
    ],
    [
      'perlModule',
      'olcPerlModule',
      word('<module>'),
      'The Perl module that handles requests.',
      { host: 'runs-code' },
    ],
    [
      'perlModuleConfig',
      'olcPerlModuleConfig',
      takes('<argument>...', each(text)),
      "A line for the module's own config method.",
      { since: '2.4', repeats: 'yes', host: 'runs-code' },
    ],
    [
      'filterSearchResults',
      'olcPerlFilterSearchResults',
      SWITCH,
      'Applies the search filter to what the module returns.',
      { default: 'off' },
    ],
  ]),
  backend('sql', [
    ['dbname', 'olcDbName', word('<source>'), 'The ODBC data source.', { host: 'runs-code' }],
    [
      'dbhost',
      'olcDbHost',
      word('<host>'),
      "The SQL server's host, where the data source does not name it.",
      { host: 'connects' },
    ],
    ['dbuser', 'olcDbUser', word('<user>'), 'The SQL account.'],
    ['dbpasswd', 'olcDbPass', word('<password>'), "The SQL account's password.", { secret: 'arguments' }],
    ['subtree_cond', 'olcSqlSubtreeCond', SQL, 'The condition that finds the entries of a subtree.'],
    ['children_cond', 'olcSqlChildrenCond', SQL, 'The condition that finds the children of an entry.'],
    ['dn_match_cond', 'olcSqlDnMatchCond', SQL, 'The condition that finds an entry by its DN.'],
    ['oc_query', 'olcSqlOcQuery', SQL, 'The query that reads the mappings of classes.'],
    ['at_query', 'olcSqlAtQuery', SQL, 'The query that reads the mappings of attributes.'],
    ['id_query', 'olcSqlIdQuery', SQL, "The query that turns a DN into an entry's ID."],
    ['insentry_stmt', 'olcSqlInsEntryStmt', SQL, 'The statement that records a new entry.'],
    ['delentry_stmt', 'olcSqlDelEntryStmt', SQL, 'The statement that removes an entry.'],
    ['renentry_stmt', 'olcSqlRenEntryStmt', SQL, 'The statement that renames an entry.'],
    [
      'delobjclasses_stmt',
      'olcSqlDelObjclassesStmt',
      SQL,
      "The statement that removes an entry's auxiliary classes.",
    ],
    [
      'upper_func',
      'olcSqlUpperFunc',
      wholeValue('<function>'),
      'The SQL function that makes text upper case.',
    ],
    [
      'strcast_func',
      'olcSqlStrcastFunc',
      wholeValue('<function>'),
      'The SQL function that turns a value into text.',
    ],
    [
      'concat_pattern',
      'olcSqlConcatPattern',
      takes('<pattern>', one(concatenation)),
      'How SQL joins two strings, each written as ?.',
      { default: 'CONCAT(?,?)' },
    ],
    [
      'aliasing_keyword',
      'olcSqlAliasingKeyword',
      word('<keyword>'),
      'The word before an alias.',
      { default: 'AS' },
    ],
    ['aliasing_quote', 'olcSqlAliasingQuote', wholeValue('<quote>'), 'The character round an alias.'],
    ['upper_needs_cast', 'olcSqlUpperNeedsCast', SWITCH, 'Casts literals before making them upper case.'],
    [
      'create_needs_select',
      'olcSqlCreateNeedsSelect',
      SWITCH,
      "Fetches a new row's key with a second query.",
    ],
    [
      'has_ldapinfo_dn_ru',
      'olcSqlHasLDAPinfoDnRu',
      SWITCH,
      'Says whether ldap_entries has a column of reversed DNs.',
    ],
    [
      'fail_if_no_mapping',
      'olcSqlFailIfNoMapping',
      SWITCH,
      'Refuses writes to attributes that have no mapping.',
    ],
    ['allow_orphans', 'olcSqlAllowOrphans', SWITCH, 'Allows entries without a parent.'],
    [
      'use_subtree_shortcut',
      'olcSqlUseSubtreeShortcut',
      SWITCH,
      'Leaves out the subtree condition when the whole database is searched.',
    ],
    ['fetch_all_attrs', 'olcSqlFetchAllAttrs', SWITCH, 'Loads every attribute, whatever was asked for.'],
    [
      'fetch_attrs',
      'olcSqlFetchAttrs',
      takes('<attributes>', one(listOf(wordOr(['*', '+'], attributeOrClass)))),
      'Attributes that are always loaded.',
      { maxArgs: Infinity },
    ],
    ['check_schema', 'olcSqlCheckSchema', SWITCH, 'Checks entries against the schema.', { default: 'on' }],
    ['autocommit', 'olcSqlAutocommit', SWITCH, 'Commits each statement by itself.', { default: 'off' }],
    [
      'baseobject',
      'olcSqlBaseObject',
      takes('[<file>]', afterSuffix(each(text))),
      "Keeps the suffix's entry in memory, made up or read from LDIF.",
      { host: 'reads', path: INPUT_FILE },
    ],
    [
      'sqllayer',
      'olcSqlLayer',
      takes('<name> [<argument>...]', each(text)),
      'A loaded layer that rewrites DNs for the SQL side.',
      { repeats: 'yes', host: 'runs-code' },
    ],
  ]),
] as const;
