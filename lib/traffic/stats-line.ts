// Reads one line of `loglevel stats`, behind whatever a logger has put before it.
import { detached } from '@/lib/base/detached';
import { DEREF_MODES, type DerefMode } from '@/lib/ldap/dataset/aliases';
import type { Scope } from '@/lib/ldap/dn/normal-dn';
import { PASSWORD_MODIFY } from '@/lib/ldap/oids';
import { toBytes } from '@/lib/ldap/value';
import type { RequestKind } from './digest-schema';
import { sourceOf } from './log-prefix';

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

type StatsEvent =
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

export interface StatsLine {
  /** The process or container that wrote it, where the prefix tells. Connection numbers are unique only in it. */
  readonly source: string;
  readonly prefix: string;
  readonly conn: number;
  readonly op: number | undefined;
  readonly event: StatsEvent;
}

const HEAD = /\bconn=\d{1,15} (?:op=-?\d{1,15}|fd=\d{1,10}) /g;
const MINUS = 0x2d;
const ZERO = 0x30;
const SCOPES: readonly Scope[] = ['base', 'one', 'sub', 'children'];
/** slapd cuts a message at 4,095 bytes, and 2.4 counts its time stamp among them. */
const CUT_FROM = 4020;
const MAX_REMEMBERED_LISTS = 1000;

const KIND_BY_WORD: Readonly<Record<string, RequestKind>> = {
  ADD: 'add',
  DEL: 'delete',
  MOD: 'modify',
  MODRDN: 'rename',
};
const KIND_BY_TAG: Readonly<Record<number, RequestKind>> = {
  97: 'bind',
  101: 'search',
  103: 'modify',
  105: 'add',
  107: 'delete',
  109: 'rename',
  111: 'compare',
};

/** `Number` takes several times as long, and a log has many millions of them. */
function integerIn(text: string, start = 0, end = text.length): number {
  if (text.charCodeAt(start) === MINUS) return -integerIn(text, start + 1, end);
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + text.charCodeAt(at) - ZERO;
  return value;
}

const OTHER: StatsEvent = { type: 'other' };
const request = (facts: RequestFacts): StatsEvent => ({ type: 'request', facts });

const lists = new Map<string, StatsEvent>();

/** A client asks for the same list again and again. */
function attributeList(names: string): StatsEvent {
  let event = lists.get(names);
  if (event) return event;
  if (lists.size >= MAX_REMEMBERED_LISTS) lists.clear();
  const own = detached(names);
  lists.set(
    own,
    (event = request({ attributes: own.match(/\S+/g) ?? [], isListCut: own.length > CUT_FROM })),
  );
  return event;
}

type Form = readonly [initials: string, pattern: RegExp, toEvent: (parts: RegExpExecArray) => StatsEvent];

// A DN never holds a bare quote: slapd writes it as \22. The most frequent forms come first.
const FORMS: readonly Form[] = [
  [
    'SR',
    /(?:SEARCH )?RESULT (?:tag=(\d+)|oid=\S*) err=(-?\d+) (?:qtime=\S+ )?(?:etime=(\d+(?:\.\d+)?) )?(?:nentries=(\d+) )?text=(.*)/sy,
    (parts) => ({
      type: 'result',
      kind: KIND_BY_TAG[integerIn(parts[1] ?? '')],
      result: {
        code: integerIn(parts[2] ?? ''),
        text: parts[5]?.trim() ?? '',
        entries: parts[4] === undefined ? undefined : integerIn(parts[4]),
        seconds: parts[3] === undefined ? undefined : Number(parts[3]),
      },
    }),
  ],
  [
    'S',
    /SRCH base="([^"]*)" scope=(\d)(?: deref=(\d)(?: filter="(.*\))")?)?/sy,
    (parts) =>
      request({
        kind: 'search',
        dn: parts[1],
        scope: SCOPES[Number(parts[2])],
        deref: DEREF_MODES[Number(parts[3])],
        filter: parts[4],
      }),
  ],
  ['SM', /(?:SRCH|MOD) attr=(.*)/y, (parts) => attributeList(parts[1] ?? '')],
  [
    'A',
    /ACCEPT from (\S+) \(([^)]*)\)/y,
    (parts) => ({ type: 'accept', peername: parts[1] ?? '', sockname: parts[2] ?? '' }),
  ],
  ['T', /TLS established tls_ssf=(\d+)/y, (parts) => ({ type: 'tls', ssf: Number(parts[1]) })],
  ['c', /closed(?: \(([^)]*)\))?/y, (parts) => ({ type: 'closed', reason: parts[1] ?? '' })],
  [
    'B',
    /BIND dn="([^"]*)" (?:method=(\d+)|mech=(\S+) (?:\w+_ssf=(\d+) )?ssf=(\d+))/y,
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
  ['AB', /(?:AUTHZ|BIND) anonymous mech=/y, () => ({ type: 'unbound' })],
  // With another authzid, the DN is not that of the name.
  ['B', /BIND authcid="(.+)" authzid="(?:\1)?"/y, (parts) => request({ saslUser: parts[1] })],
  [
    'ADM',
    /(ADD|DEL|MOD|MODRDN) dn="([^"]*)"/y,
    ([, word = '', dn]) => request({ kind: KIND_BY_WORD[word], dn }),
  ],
  [
    'C',
    /CMP dn="([^"]*)" attr="([^"]*)"/y,
    ([, dn, name = '']) => request({ kind: 'compare', dn, attributes: [name] }),
  ],
  [
    'E',
    /EXT oid=([\d.]+)/y,
    ([, oid]) => request({ kind: oid === PASSWORD_MODIFY ? 'password' : 'extended', oid }),
  ],
  ['P', /PASSMOD(?: id="([^"]*)")?/y, ([, dn = '']) => request({ kind: 'password', dn })],
  ['P', /PROXYAUTHZ dn="([^"]*)"/y, ([, dn]) => request({ proxiedDn: dn === 'anonymous' ? '' : dn })],
  // A pasted result may have lost its end.
  [
    'SR',
    /(?:SEARCH )?RESULT (?:tag=(\d+)|oid=\S*) err=(\d+)(?: [qe]time=\S+)*(?: nentries=(\d+))?/y,
    ([, tag = '', code, entries]) => ({
      type: 'result',
      kind: KIND_BY_TAG[integerIn(tag)],
      result: { code: Number(code), text: '', entries: entries === undefined ? undefined : Number(entries) },
    }),
  ],
  [
    'UASWBERIC',
    /(?:UNBIND|ABANDON|STARTTLS|WHOAMI|BIND|AUTHZ|ENTRY|REF|INTERMEDIATE|CANCEL)\b/y,
    () => OTHER,
  ],
];

const FORMS_BY_INITIAL = Array.from({ length: 128 }, (_, code) =>
  FORMS.filter(([initials]) => initials.includes(String.fromCharCode(code))),
);

/** Where slapd's own words begin, or -1. It leaves `HEAD.lastIndex` behind their `op=` or `fd=`. */
function headOf(line: string): number {
  HEAD.lastIndex = 0;
  return HEAD.test(line) ? line.lastIndexOf('conn=', HEAD.lastIndex - 'conn=0 op=0 '.length) : -1;
}

/** Undefined for a line that is not one of the stats log's. */
export function readStatsLine(line: string): StatsLine | undefined {
  const head = headOf(line);
  if (head < 0) return undefined;
  const start = HEAD.lastIndex;
  const afterConn = line.indexOf(' ', head) + 1;
  for (const form of FORMS_BY_INITIAL[line.charCodeAt(start)] ?? []) {
    form[1].lastIndex = start;
    const parts = form[1].exec(line);
    if (!parts) continue;
    return {
      source: sourceOf(line, head),
      prefix: line.slice(0, head),
      conn: integerIn(line, head + 'conn='.length, afterConn - 1),
      op: line[afterConn] === 'o' ? integerIn(line, afterConn + 'op='.length, start - 1) : undefined,
      event: form[2](parts),
    };
  }
  return undefined;
}

const GLUED_HEAD = /(?:[\da-f]{8}\.[\da-f]{8} 0x[\da-f]{1,16} )?conn=\d{1,15} (?:op|fd)=\d{1,15} /g;

/** Before 2.6, a message that slapd cuts loses its line break too, so the next one follows on the same line. */
export function messagesIn(line: string): string[] {
  const head = headOf(line);
  if (head < 0) return [line];
  const messages: string[] = [];
  let start = head;
  for (const { 0: found, index } of line.matchAll(GLUED_HEAD)) {
    if (index <= start || toBytes(line.slice(start, index)).length < CUT_FROM) continue;
    messages.push(line.slice(start, index));
    start = index + found.indexOf('conn=');
  }
  return [...messages, line.slice(start)].map((message) => line.slice(0, head) + message);
}
