import type { Message, Subject } from '../message';
import { ACCESS_RULE_MESSAGES } from './access-rules';
import { BIND_MESSAGES, INVALID_CREDENTIALS } from './binds';
import { BARE_CONFIG_WRITE_MESSAGES, CONFIG_WRITE_MESSAGES } from './config-writes';
import { DEFINITION_MESSAGES } from './definitions';
import { DIRECTIVE_MESSAGES, HANDLER_EXITED } from './directives';
import { ENTRY_MESSAGES } from './entries';
import { LDIF_MESSAGES, SLAPADD_STOPPED } from './ldif';
import { REPLICATION_MESSAGES } from './replication';
import { RESULT_MESSAGES } from './results';
import { CLOSING_MESSAGES, STARTUP_MESSAGES } from './startup';
import { STORAGE_MESSAGES } from './storage';
import { STARTTLS_FAILED, TLS_MESSAGES } from './tls';

/** The first that fits a line wins, so those that say more come first, and bare result codes last. */
const GROUPS: readonly (readonly [Subject, readonly Message[]])[] = [
  ['other', STARTUP_MESSAGES],
  ['replication', REPLICATION_MESSAGES],
  ['schema', DEFINITION_MESSAGES],
  ['config', [...DIRECTIVE_MESSAGES, ...ACCESS_RULE_MESSAGES, ...CONFIG_WRITE_MESSAGES, HANDLER_EXITED]],
  ['ldif', LDIF_MESSAGES],
  ['storage', STORAGE_MESSAGES],
  ['entries', ENTRY_MESSAGES],
  ['tls', [...TLS_MESSAGES, STARTTLS_FAILED]],
  ['other', [...BIND_MESSAGES, INVALID_CREDENTIALS, SLAPADD_STOPPED]],
  ['other', [...BARE_CONFIG_WRITE_MESSAGES, ...RESULT_MESSAGES, ...CLOSING_MESSAGES]],
];

export const MESSAGES = GROUPS.flatMap(([subject, messages]) =>
  messages.map((message) => ({ subject, message })),
);
