// The codes of findings in an LDIF of entries or changes.
import type { CodeDescription } from '@/lib/config/codes';

export const RECORD_CODES = {
  'malformed-record': {
    topic: 'records',
    title: 'A record that ldapmodify refuses to send',
    reason:
      '`ldapmodify` cannot read the record, so slapd never sees it and there is no result code. It is strict: a `-` stands alone on its line, no space follows `changetype: modify`, only an empty line separates records, and only a space continues a line.',
  },
  'skipped-record': {
    topic: 'records',
    title: 'A record that ldapmodify skips',
    reason:
      '`ldapmodify` passes over lines without a `dn:` and still reports success. Usual causes are a blank line inside a record, a byte-order mark, and an indented record after a comment.',
  },
  'misread-record': {
    topic: 'records',
    title: 'A record that is not sent as it was meant',
    reason:
      '`ldapmodify` reads the record otherwise than it looks, as when an indented line becomes part of the value above. It is an error if slapd then refuses the record.',
  },
  'refused-record': {
    topic: 'records',
    title: 'A record that slapd refuses',
    reason:
      'slapd would answer the record with the result code that is given: for a missing parent, a duplicate, a fault against the schema, or the rule of an overlay. Later records are judged as `ldapmodify -c` sends them, without the refused one.',
  },
  'useless-password': {
    topic: 'records',
    title: 'A stored password that the intended one will not match',
    reason:
      'slapd stores any text as `userPassword`. Nobody can bind with a hash that is malformed or whose scheme is not loaded. Quotes, a trailing space, or base64 after a single colon become part of the password.',
  },
  'surprising-value': {
    topic: 'records',
    title: 'A value that is not what it looks like',
    reason:
      "slapd takes the value, but it has an invisible character, white space at an end, quotes around it, a template's placeholder, or text that was encoded twice. The code also marks a value that slapd adds because the DN has it and the entry does not.",
  },
  'dangling-member': {
    topic: 'records',
    title: 'A member that names no entry',
    reason:
      'slapd does not check that a `member` or `uniqueMember` exists. The DN lies in a database of this server, but neither the data nor the file has such an entry.',
  },
  'assumed-server': {
    topic: 'records',
    title: 'What a check without a configuration assumes',
    reason:
      'Without `--with`, the standard schemas are assumed, and entries that the file does not add are taken to exist. Names that those schemas lack are not checked.',
  },
  'undetermined-record': {
    topic: 'records',
    title: 'It cannot be told whether the record would be taken',
    reason:
      'The outcome depends on something that is not known here, such as a `:<` link, a backend or overlay that is not simulated, or an earlier record of that kind.',
  },
  'refused-change': {
    topic: 'records',
    title: 'A change that cn=config refuses',
    reason:
      'The entry or value is missing or there already, the attribute belongs in another entry, a module is not loaded, or a running slapd cannot make such a change. A value that its directive refuses has the code that it would have in a whole configuration.',
  },
  'unintended-change': {
    topic: 'records',
    title: 'A change that cn=config takes, but not as it was meant',
    reason:
      'slapd adds an overlay a second time where a script meant to make sure of one. It stores a schema entry that stands outside `cn=schema`, and never reads it.',
  },
  'risky-change': {
    topic: 'records',
    title: 'A change that cn=config takes, but that does harm or nothing',
    reason:
      'A running slapd checks less than a starting one. It takes changes after which it crashes, no longer starts, or ignores the new value.',
  },
} satisfies Record<string, CodeDescription>;

export type RecordCode = keyof typeof RECORD_CODES;
