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
  'undetermined-record': {
    topic: 'records',
    title: 'It cannot be told whether the record would be taken',
    reason:
      'The outcome depends on something that is not known here, such as a `:<` link, a backend or overlay that is not simulated, or an earlier record of that kind.',
  },
} satisfies Record<string, CodeDescription>;

export type RecordCode = keyof typeof RECORD_CODES;
