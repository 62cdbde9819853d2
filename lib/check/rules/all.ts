import { anonymousWrite } from './access/anonymous-write';
import { exposedPasswords } from './access/exposed-passwords';
import { nobodyCanBind } from './access/nobody-can-bind';
import { outsideSuffix } from './access/outside-suffix';
import { selfEscalation } from './access/self-escalation';
import { starvedReplication } from './access/starved-replication';
import { defaultMdbSize } from './databases/default-mdb-size';
import { abortsOnWrite } from './databases/aborts-on-write';
import { failsAtStart } from './databases/fails-at-start';
import { syncprovIndex } from './databases/syncprov-index';
import { ignoredDirective } from './directives/ignored-directive';
import { renamedDirective } from './directives/renamed-directive';
import { repeatedSetting } from './directives/repeated-setting';
import { serverIdUrls } from './directives/server-id-urls';
import { refusedEntry } from './entries/refused-entry';
import { badReference } from './patterns/bad-reference';
import { brokenSet } from './patterns/broken-set';
import { ineffectiveValue } from './patterns/ineffective-value';
import { patternWithoutRegex } from './patterns/pattern-without-regex';
import { unanchoredPattern } from './patterns/unanchored-pattern';
import { undecidablePattern } from './patterns/undecidable-pattern';
import { unescapedCharacter } from './patterns/unescaped-character';
import { unknownAttribute } from './patterns/unknown-attribute';
import { danglingBreak } from './reachability/dangling-break';
import { unreachableClause } from './reachability/unreachable-clause';
import { unreachableLimits } from './reachability/unreachable-limits';
import { unreachableMapping } from './reachability/unreachable-mapping';
import { unreachableRule } from './reachability/unreachable-rule';
import { cleartextPassword } from './security/cleartext-password';
import { credentialsWithoutTls } from './security/credentials-without-tls';
import { unknownScheme } from './security/unknown-scheme';
import { weakPasswordHash } from './security/weak-password-hash';
import { weakTls } from './security/weak-tls';
import { eatenBackslash } from './text/eaten-backslash';
import { fileEncoding } from './text/file-encoding';
import { foldedLine } from './text/folded-line';
import { unclosedQuote } from './text/unclosed-quote';
import { swallowedLines } from './text/swallowed-lines';
import { templatePlaceholder } from './text/template-placeholder';

/** Every lint. Findings that start at the same character are reported in this order. */
export const LINTS = [
  swallowedLines,
  fileEncoding,
  foldedLine,
  unclosedQuote,
  eatenBackslash,
  templatePlaceholder,
  ignoredDirective,
  renamedDirective,
  repeatedSetting,
  serverIdUrls,
  refusedEntry,
  cleartextPassword,
  unknownScheme,
  weakPasswordHash,
  weakTls,
  credentialsWithoutTls,
  defaultMdbSize,
  syncprovIndex,
  failsAtStart,
  abortsOnWrite,
  unreachableRule,
  unreachableClause,
  danglingBreak,
  unreachableLimits,
  unreachableMapping,
  badReference,
  ineffectiveValue,
  patternWithoutRegex,
  unescapedCharacter,
  unanchoredPattern,
  undecidablePattern,
  brokenSet,
  unknownAttribute,
  outsideSuffix,
  anonymousWrite,
  exposedPasswords,
  selfEscalation,
  nobodyCanBind,
  starvedReplication,
];
