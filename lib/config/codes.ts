// The codes of the problems that the loader finds while it reads a configuration. Lints are in lib/check/rules.

export interface CodeDescription {
  /** The section of docs/reference/diagnostics.md that lists the code. */
  readonly topic: 'syntax' | 'values' | 'placement' | 'modules' | 'access' | 'operation' | 'records';
  /** One line, as SARIF's rule list shows it. */
  readonly title: string;
  /** Markdown for docs/reference/diagnostics.md: what is wrong, and what to do about it. */
  readonly reason: string;
}

/** A code never changes, since users' comments and scripts name it. */
export const LOADER_CODES = {
  'unknown-directive': {
    topic: 'syntax',
    title: 'The target release has no such directive here',
    reason:
      'The target release has no such keyword or `cn=config` attribute at this place. The message says if it belongs to another release, backend or overlay. It is a warning where an unknown module may define it.',
  },
  'missing-argument': {
    topic: 'syntax',
    title: 'An argument is missing',
    reason: 'The directive lacks an argument or a required option.',
  },
  'extra-argument': {
    topic: 'syntax',
    title: 'There are too many arguments',
    reason:
      'The directive has too many arguments. Usually a value with spaces lacks its double quotes, or the next line is indented by mistake.',
  },
  'trailing-comment': {
    topic: 'syntax',
    title: 'A comment that slapd reads as arguments',
    reason: 'A `#` starts a comment only in the first column. Anywhere else it is an argument.',
  },
  'unclosed-quote': {
    topic: 'syntax',
    title: 'A double quote is never closed',
    reason:
      'A double quote is still open at the end of the directive. Single quotes do not quote. It is a warning where slapd accepts the line, and an argument swallows those after it.',
  },
  'blank-continuation': {
    topic: 'syntax',
    title: 'A line of spaces that continues nothing',
    reason:
      'A line of only spaces after a blank line or an `include` continues nothing, and slapd refuses it.',
  },
  'line-too-long': {
    topic: 'syntax',
    title: 'A line that slapd cuts in two',
    reason:
      'slapd reads 2,047 bytes of a line and takes the rest for a new directive. Continue on an indented line, or after a final backslash.',
  },
  'file-encoding': {
    topic: 'syntax',
    title: 'slapd cannot read the encoding',
    reason:
      'slapd cannot read a byte-order mark or UTF-16, takes only UTF-8 in a DN, and does not end a line at a lone carriage return. CRLF and Latin-1 comments are fine.',
  },
  'invalid-ldif': {
    topic: 'syntax',
    title: 'A malformed cn=config entry',
    reason:
      'A `cn=config` entry is malformed LDIF, is a change record, lies outside `cn=config`, lacks the object class of its attributes, or mixes numbered and unnumbered values.',
  },
  'unknown-entry': {
    topic: 'syntax',
    title: 'A cn=config entry that is not known here',
    reason:
      'slapd-console does not know this kind of `cn=config` entry. It is neither checked nor converted.',
  },
  'incomplete-export': {
    topic: 'syntax',
    title: 'An export that ended early',
    reason: 'ldapsearch ended early, so entries are missing. Unknown attributes and classes become warnings.',
  },
  piece: {
    topic: 'syntax',
    title: 'A piece that is checked without its server',
    reason:
      'The file is not a whole configuration, so it is [checked for what can be known](formats.md#pieces). The message names the schemas that are assumed. With `--with`, it is judged against a configuration.',
  },
  'missing-include': {
    topic: 'syntax',
    title: 'An included file was not found',
    reason:
      'An include is read from its path, else from a file of the same name beside the configuration, else from the schema of that name that the target release ships. In a workspace, the file with the most similar path is used. None was found, so unknown attributes and classes become warnings.',
  },
  'include-loop': {
    topic: 'syntax',
    title: 'A file that includes itself',
    reason: 'A file includes itself, directly or through others.',
  },
  'over-limit': {
    topic: 'syntax',
    title: 'More than slapd-console reads',
    reason:
      "The includes, the databases or the problems exceed one of the console's [limits](limits.md). slapd may accept the file, but the rest was not checked.",
  },
  'invalid-value': {
    topic: 'values',
    title: 'A value that the directive does not take',
    reason:
      'The directive does not take this value. Sizes are plain numbers of bytes: `1073741824`, not `1G`.',
  },
  'invalid-dn': {
    topic: 'values',
    title: 'A malformed DN',
    reason: 'The DN is malformed, or one of its values does not fit its attribute.',
  },
  'invalid-filter': {
    topic: 'values',
    title: 'A malformed search filter',
    reason: 'The search filter is malformed.',
  },
  'invalid-pattern': {
    topic: 'values',
    title: 'A malformed regular expression',
    reason: 'The text is not a POSIX extended regular expression.',
  },
  'invalid-url': {
    topic: 'values',
    title: 'A malformed or unsuitable LDAP URL',
    reason: 'The LDAP URL is malformed, or has a part that this directive refuses, such as a host.',
  },
  'ineffective-value': {
    topic: 'values',
    title: 'A value that slapd accepts and cannot use',
    reason: 'slapd accepts the value without checking it, and will then ignore it or fail when it is used.',
  },
  'invalid-schema': {
    topic: 'values',
    title: 'A schema definition that slapd refuses',
    reason:
      'slapd refuses the definition: it is malformed, contradicts its superior, or names an unknown syntax, matching rule or OID macro.',
  },
  'unknown-attribute': {
    topic: 'values',
    title: 'An attribute that the schema lacks',
    reason:
      'No schema before this line defines the attribute. The message names the shipped schema, module or type of database that does, if any.',
  },
  'unknown-class': {
    topic: 'values',
    title: 'An object class that the schema lacks',
    reason: 'No schema before this line defines the object class.',
  },
  'unknown-scheme': {
    topic: 'values',
    title: 'A password scheme that is not available',
    reason:
      'The password scheme is neither built in nor provided by a loaded module. No password matches a `rootpw` with such a hash.',
  },
  'unusable-index': {
    topic: 'values',
    title: 'An index that the attribute cannot have',
    reason: 'The attribute has no matching rule for this type of index, as with `index member sub`.',
  },
  'wrong-section': {
    topic: 'placement',
    title: 'A directive in the wrong place',
    reason:
      'The directive is refused here. `allow`, `disallow` and `defaultsearchbase` come before the first database. `syncprov`, `ppolicy`, `dds`, `remoteauth` and, since 2.5.17, `dynlist` cannot be global. `olcPasswordHash` belongs in the frontend entry.',
  },
  'missing-prerequisite': {
    topic: 'placement',
    title: 'A directive that needs another before it',
    reason:
      'The directive needs another one before it: `rootpw` a `rootdn` within the suffix, `syncrepl` a `rootdn`, `multiprovider` a `syncrepl`. A subordinate database needs its superior after it. The ppolicy and homedir overlays, `type=dirSync` and `syncdata=changelog` need their schemas.',
  },
  'conflicting-directive': {
    topic: 'placement',
    title: 'Directives that exclude each other',
    reason: 'The directive excludes an earlier one, as `updatedn` does `syncrepl`.',
  },
  'duplicate-definition': {
    topic: 'placement',
    title: 'Something that may be defined only once',
    reason:
      'slapd accepts this only once: an index on one attribute, a schema name or OID, a module, most overlays in one database. A module is also refused if it defines a name or OID that an earlier schema uses.',
  },
  'suffix-conflict': {
    topic: 'placement',
    title: 'A suffix that the database cannot have',
    reason:
      'An earlier database already serves the suffix, or this one cannot have it. An inner suffix comes before its outer one, and mdb holds one suffix.',
  },
  'unknown-backend': {
    topic: 'modules',
    title: 'A backend that the target release lacks',
    reason:
      'The target release has no such backend. For `ldbm`, `bdb` and `hdb`, see [upgrade](formats.md#upgrade).',
  },
  'unknown-overlay': {
    topic: 'modules',
    title: 'An overlay that the target release lacks',
    reason: 'The target release has no such overlay. Its name is case-sensitive.',
  },
  'module-not-loaded': {
    topic: 'modules',
    title: 'A backend or overlay without its moduleload',
    reason:
      'No `moduleload` comes before the backend or overlay, so it works only if it is compiled into slapd. Debian builds them all as modules, in 2.4 the monitor too. In a file that loads no module at all, this is an info.',
  },
  'unknown-module': {
    topic: 'modules',
    title: 'A module that is not known here',
    reason:
      'slapd-console does not know the module. From there on, unknown backends, overlays, directives and schema names are warnings. The same code marks a module that the target release does not ship, or ships under another name.',
  },
} satisfies Record<string, CodeDescription>;

export type LoaderCode = keyof typeof LOADER_CODES;
