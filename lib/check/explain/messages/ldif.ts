// ldapmodify or slapadd cannot read a file, or slapadd cannot store it.
import { defineMessage } from '../message';

const CHECK_FILE = '`check FILE` marks every such line.';

export const LDIF_MESSAGES = [
  defineMessage({
    id: 'ldif-format',
    wordings: [
      'invalid format (line {line})',
      "ldif_parse_line: missing ':' after",
      'illegal trailing space after',
    ],
    account: ({ line }) => ({
      cause: `${line ? `Line ${line}` : 'A line'} of the LDIF is not \`name: value\`, so the record was not sent.`,
      possible: [
        'A space follows a `-` or a keyword, or a line that should be empty has one.',
        'A continued line does not begin with a space, or a line lacks its colon.',
        'A value after `::` is not base64, or the file after `:<` cannot be read.',
        'The file is not LDIF, such as a `.schema` file.',
      ],
      advice: `Correct that line. ${CHECK_FILE}`,
    }),
  }),
  defineMessage({
    id: 'ldif-wrong-attribute',
    wordings: ['wrong attributeType at line {line},'],
    account: ({ line }) => ({
      cause: `Line ${line} of the LDIF has another attribute than the \`add\`, \`replace\` or \`delete\` line before it.`,
      possible: [
        'A line with only `-` is missing between two changes.',
        'The empty line before the next `dn` is missing.',
        'The two names are spelt differently, or a space follows the first.',
      ],
      advice: `End each change with \`-\`, and each record with an empty line. ${CHECK_FILE}`,
    }),
  }),
  defineMessage({
    id: 'ldif-no-operation',
    wordings: ['modify operation type is missing at line {line},'],
    account: ({ line }) => ({
      cause: `The record is read as a modify, and line ${line} is not \`add:\`, \`replace:\` or \`delete:\`.`,
      advice:
        'For a new entry, use `ldapadd` or `changetype: add`. For a change, put `replace: NAME` before the values.',
    }),
  }),
  defineMessage({
    id: 'ldif-stray-dash',
    wordings: ['missing attributeDescription (line {line},'],
    account: ({ line }) => ({
      cause: `Line ${line} of the LDIF has no attribute's name. Usually it is a \`-\` in a record that adds an entry.`,
      advice: `Remove it: only a \`changetype: modify\` has such lines. ${CHECK_FILE}`,
    }),
  }),
  defineMessage({
    id: 'ldif-changetype',
    wordings: ['unknown changetype "{word}"'],
    account: ({ word }) => ({
      cause: `\`${word}\` is no changetype. Those are \`add\`, \`modify\`, \`delete\` and \`modrdn\`, alone on their line.`,
      advice:
        'To replace a value, write `changetype: modify` and then `replace: NAME`. Do not indent the next line.',
    }),
  }),
  defineMessage({
    id: 'ldif-records-joined',
    wordings: ['possible missing newline after line {line},', 'has multiple DNs', 'extra lines at end'],
    follows: ['ldif-records-joined'],
    account: ({ line }) => ({
      cause: `Two records run together${line && ` at line ${line}`}: the line between them is missing, or has a space on it.`,
      advice: `Put a wholly empty line before each \`dn\`. ${CHECK_FILE}`,
    }),
  }),
  defineMessage({
    id: 'slapadd-change-record',
    wordings: ['str2ad(changetype): attribute type undefined', 'UNKNOWN attributeDescription "CHANGETYPE"'],
    account: {
      cause: 'The file has change records, and `slapadd` takes only whole entries.',
      advice: 'Give it to `ldapmodify` or `slapmodify`. If all are `changetype: add`, remove those lines.',
    },
  }),
  defineMessage({
    id: 'ldif-keyword-as-attribute',
    wordings: ['{word}: attribute type undefined'],
    when: (_, { word }) => /^(?:dn|changetype|add|replace|delete)$/i.test(word),
    account: ({ word }) => ({
      cause: `The keyword \`${word}\` was sent as an attribute, so the record was not read as it was meant.`,
      advice: 'Put `changetype: modify` directly after the `dn` line, and an empty line between records.',
    }),
  }),
  defineMessage({
    id: 'ldif-export-lines',
    wordings: ['str2ad({word}): attribute type undefined', '{word}: attribute type undefined'],
    when: (_, { word }) => /^(?:version|search|result)$/i.test(word),
    account: ({ word }) => ({
      cause: `The file has the \`${word}:\` line that \`ldapsearch\` writes, and it was taken for an attribute.`,
      advice: 'Remove the `version:`, `search:` and `result:` lines, or export with `ldapsearch -LLL`.',
    }),
  }),
  defineMessage({
    id: 'slapadd-no-dn',
    wordings: ['str2entry: entry {id} has no dn'],
    account: {
      cause: 'A record of the LDIF does not begin with `dn`.',
      possible: [
        'An empty line cuts an entry in two.',
        'The file has the `search:` and `result:` lines of `ldapsearch`, or begins with `version: 1` or a byte-order mark.',
      ],
      advice: `Remove that line. Export with \`slapcat\` or \`ldapsearch -LLL\`. ${CHECK_FILE}`,
    },
  }),
  defineMessage({
    id: 'slapadd-wrong-database',
    wordings: ['database #{number} ({suffix}) not configured to hold "{dn}"'],
    settings: ['suffix'],
    account: ({ suffix, dn }) => ({
      cause: `\`slapadd\` is loading the database \`${suffix}\`, and \`${dn}\` is not within it.`,
      advice: /cn=config$/i.test(dn)
        ? 'Load a configuration with `slapadd -n0 -F FOLDER`.'
        : 'Choose the database with `-b SUFFIX`, or make the DNs and the suffix agree.',
    }),
  }),
  defineMessage({
    id: 'slapadd-entry-exists',
    wordings: ['MDB_KEYEXIST', 'DB_KEYEXIST', 'id2entry_add failed: err=-30799'],
    follows: ['slapadd-entry-exists'],
    account: {
      cause:
        'The database already has this entry, or the file has it twice. Installing slapd often creates the top entry.',
      advice:
        "To restore, stop slapd and move the database's files away first. To skip what exists, use `slapadd -c`.",
    },
  }),
  defineMessage({
    id: 'slapadd-missing-parent',
    wordings: ['Error, entries missing!'],
    account: {
      cause: 'The file has entries whose parents it lacks. `slapadd` lists those parents below this line.',
      advice: 'Add them to the file, and load it again into an empty database.',
    },
  }),
  defineMessage({
    id: 'slapadd-config-exists',
    wordings: ['could not add entry dn="cn=config"'],
    follows: ['config', 'schema', 'entries', 'config-file-unreadable'],
    account: {
      cause: '`slapadd` cannot create the first entry of the configuration.',
      possible: [
        'The folder after `-F` already holds a configuration.',
        'The folder is not writable for this user.',
        'A value of that entry is refused.',
      ],
      advice:
        'Load into an empty folder that the user owns. In a container, look for an old or read-only volume.',
    },
  }),
  defineMessage({
    id: 'slapadd-no-database',
    wordings: [
      "database doesn't support necessary operations",
      'do not allow slap',
      'slap_init no backend for',
      'Database number selected via -n is out of range',
    ],
    settings: ['suffix'],
    account: {
      cause: 'The configuration that the tool has read has no such database, or not one that stores entries.',
      advice:
        'Name the configuration with `-F` or `-f`, and the database with `-b SUFFIX`, or `-n0` for cn=config.',
    },
  }),
];

export const SLAPADD_STOPPED = defineMessage({
  id: 'slapadd-stopped',
  wordings: ['could not parse entry (line={line})', 'could not add entry dn="{dn}" (line={line})'],
  follows: ['ldif', 'entries', 'config', 'schema', 'storage', 'replication', 'invalid-dn'],
  account: ({ line }) => ({
    cause: `\`slapadd\` refuses the record at line ${line}. This line does not say why.`,
    advice: `Paste the lines before it, or run \`check FILE --with CONFIG\`.`,
  }),
});
