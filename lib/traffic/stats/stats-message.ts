// Reads what one line of `loglevel stats` says after its `conn=` and `op=`.
import { detached } from '@/lib/base/detached';
import { DEREF_MODES, type DerefMode } from '@/lib/ldap/dataset/aliases';
import type { Scope } from '@/lib/ldap/dn/normal-dn';
import { PASSWORD_MODIFY } from '@/lib/ldap/oids';
import { type Cursor, type Piece, codesOf } from '../cursor';
import type { RequestKind } from '../digest-schema';

/** What a line says of the request itself. */
export interface RequestFacts {
  readonly kind?: RequestKind;
  /** The entry, the base of a search, or the name of a bind. */
  readonly dn?: string;
  readonly isSasl?: boolean;
  readonly scope?: Scope;
  readonly deref?: DerefMode;
  /** As slapd normalised it. It may hold a password, and is missing if the line was cut. */
  readonly filter?: string;
  /** Those asked for, compared or modified. A long list takes several lines. */
  readonly attributes?: readonly string[];
  /** The list is so long that slapd has cut it. */
  readonly isListCut?: boolean;
  readonly oid?: string;
  /** Whom the client asked to act as. */
  readonly proxiedDn?: string;
  /** The name of a SASL bind, before it is mapped. */
  readonly saslUser?: string;
}

export interface LoggedResult {
  readonly code: number;
  readonly text: string;
  readonly entries?: number;
  readonly seconds?: number;
}

export type StatsEvent =
  | { readonly type: 'accept'; readonly peername: string; readonly sockname: string }
  | { readonly type: 'tls'; readonly ssf: number }
  | { readonly type: 'closed'; readonly reason: string }
  | {
      readonly type: 'bound';
      readonly dn: string;
      readonly mechanism: string;
      readonly saslSsf: number;
      readonly ssf: number;
    }
  /** A new bind or StartTLS ends the earlier bind. */
  | { readonly type: 'unbound' }
  | { readonly type: 'request'; readonly facts: RequestFacts }
  | { readonly type: 'result'; readonly result: LoggedResult; readonly kind?: RequestKind }
  /** A line of the stats log that adds nothing, such as UNBIND. */
  | { readonly type: 'other' };

const SCOPES: readonly Scope[] = ['base', 'one', 'sub', 'children'];
/** slapd cuts a message at 4,095 bytes, and 2.4 counts its time stamp among them. */
export const CUT_FROM = 4020;

const KIND_BY_WORD: Readonly<Record<string, RequestKind>> = {
  ADD: 'add',
  DEL: 'delete',
  MOD: 'modify',
  MODRDN: 'rename',
};
const KIND_BY_TAG = new Map<number, RequestKind>([
  [97, 'bind'],
  [101, 'search'],
  [103, 'modify'],
  [105, 'add'],
  [107, 'delete'],
  [109, 'rename'],
  [111, 'compare'],
]);

/** Every field is set, so that all facts share one layout in memory, which is much faster. */
function request(facts: RequestFacts): StatsEvent {
  const { kind, dn, isSasl, scope, deref, filter, attributes, isListCut, oid, proxiedDn, saslUser } = facts;
  return {
    type: 'request',
    facts: { kind, dn, isSasl, scope, deref, filter, attributes, isListCut, oid, proxiedDn, saslUser },
  };
}

type Form = readonly [pattern: RegExp, toEvent: (parts: RegExpExecArray) => StatsEvent];

// A DN never holds a bare quote: slapd writes it as \22.
const SEARCH = /^SRCH base="([^"]*)" scope=(\d)(?: deref=(\d)(?: filter="(.*\))")?)?/s;
const ACCEPT = /^ACCEPT from (\S+) \(([^)]*)\)/;

/** The messages that often come again word for word. */
const FORMS: readonly Form[] = [
  [
    /^BIND dn="([^"]*)" (?:method=(\d+)|mech=(\S+) (?:\w+_ssf=(\d+) )?ssf=(\d+))/,
    (parts) =>
      parts[3] === undefined
        ? request({ kind: 'bind', dn: parts[1], isSasl: parts[2] === '163' })
        : {
            type: 'bound',
            dn: parts[1] ?? '',
            mechanism: parts[3],
            saslSsf: Number(parts[4] ?? 0),
            ssf: Number(parts[5]),
          },
  ],
  [
    /^(?:SRCH|MOD) attr=(.*)/,
    ([, names = '']) =>
      request({ attributes: names.match(/\S+/g) ?? [], isListCut: names.length > CUT_FROM }),
  ],
  [/^TLS established tls_ssf=(\d+)/, ([, ssf]) => ({ type: 'tls', ssf: Number(ssf) })],
  [/^closed(?: \(([^)]*)\))?/, ([, reason = '']) => ({ type: 'closed', reason })],
  [/^(?:AUTHZ|BIND) anonymous mech=/, () => ({ type: 'unbound' })],
  // With another authzid, the DN is not that of the name.
  [/^BIND authcid="([^"]+)" authzid="(?:\1)?"/, ([, saslUser]) => request({ saslUser })],
  [/^(ADD|DEL|MOD|MODRDN) dn="([^"]*)"/, ([, word = '', dn]) => request({ kind: KIND_BY_WORD[word], dn })],
  [
    /^CMP dn="([^"]*)" attr="([^"]*)"/,
    ([, dn, name = '']) => request({ kind: 'compare', dn, attributes: [name] }),
  ],
  [
    /^EXT oid=([\d.]+)/,
    ([, oid]) => request({ kind: oid === PASSWORD_MODIFY ? 'password' : 'extended', oid }),
  ],
  [/^PASSMOD(?: id="([^"]*)")?/, ([, dn = '']) => request({ kind: 'password', dn })],
  [/^PROXYAUTHZ dn="([^"]*)"/, ([, dn]) => request({ proxiedDn: dn === 'anonymous' ? '' : dn })],
  [
    /^(?:UNBIND|ABANDON|STARTTLS|WHOAMI|BIND|AUTHZ|ENTRY|REF|INTERMEDIATE|CANCEL)\b/,
    () => ({ type: 'other' }),
  ],
];

export const MINUS = 0x2d;
const WORDS = {
  result: codesOf('RESULT '),
  searchResult: codesOf('SEARCH RESULT '),
  search: codesOf('SRCH base='),
  accept: codesOf('ACCEPT '),
  tag: codesOf('tag='),
  err: codesOf(' err='),
  qtime: codesOf(' qtime='),
  etime: codesOf(' etime='),
  entries: codesOf(' nentries='),
  text: codesOf(' text='),
};

interface Recent {
  readonly message: string;
  readonly hash: number;
  readonly event: StatsEvent | undefined;
}

/** Recent messages by their hash. A new one takes the place of the old. */
const recent = new Array<Recent | undefined>(1024).fill(undefined);

/** Its strings are copies, which do not keep the log in memory. */
function recurringEvent({ text, codes }: Piece, start: number, end: number): StatsEvent | undefined {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + (codes[at] ?? 0)) | 0;
  const slot = hash & (recent.length - 1);
  const known = recent[slot];
  const given = text.slice(start, end);
  if (known?.hash === hash && known.message === given) return known.event;
  const message = detached(given);
  let event: StatsEvent | undefined;
  for (const form of FORMS) {
    const parts = form[0].exec(message);
    if (!parts) continue;
    event = form[1](parts);
    break;
  }
  recent[slot] = { message, hash, event };
  return event;
}

/** A pasted result may have lost its end. */
function resultEvent({ text }: Piece, cursor: Cursor): StatsEvent | undefined {
  const tag = cursor.skip(WORDS.tag) ? cursor.integer() : 0;
  if (!cursor.seek(WORDS.err)) return undefined;
  const isNegative = cursor.skipCode(MINUS);
  const code = cursor.integer();
  if (cursor.skip(WORDS.qtime)) cursor.decimal();
  const seconds = cursor.skip(WORDS.etime) ? cursor.decimal() : -1;
  const entries = cursor.skip(WORDS.entries) ? cursor.integer() : -1;
  const result = {
    code: isNegative ? -code : code,
    text: cursor.skip(WORDS.text) && cursor.at < cursor.end ? text.slice(cursor.at, cursor.end).trim() : '',
    entries: entries < 0 ? undefined : entries,
    seconds: seconds < 0 ? undefined : seconds,
  };
  return code < 0 ? undefined : { type: 'result', kind: KIND_BY_TAG.get(tag), result };
}

export function eventAt(piece: Piece, cursor: Cursor): StatsEvent | undefined {
  const { at, end } = cursor;
  if (cursor.skip(WORDS.result) || cursor.skip(WORDS.searchResult)) return resultEvent(piece, cursor);
  if (cursor.skip(WORDS.search)) {
    const parts = SEARCH.exec(piece.text.slice(at, end));
    if (!parts) return undefined;
    const scope = SCOPES[Number(parts[2])];
    return request({
      kind: 'search',
      dn: parts[1],
      scope,
      deref: DEREF_MODES[Number(parts[3])],
      filter: parts[4],
    });
  }
  if (!cursor.skip(WORDS.accept)) return recurringEvent(piece, at, end);
  const parts = ACCEPT.exec(piece.text.slice(at, end));
  return parts ? { type: 'accept', peername: parts[1] ?? '', sockname: parts[2] ?? '' } : undefined;
}
