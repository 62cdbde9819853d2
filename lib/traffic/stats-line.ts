// Reads one line of `loglevel stats`, behind whatever a logger has put before it.
import type { Scope } from '@/lib/ldap/dn/normal-dn';

export type RequestKind =
  'bind' | 'search' | 'compare' | 'add' | 'modify' | 'rename' | 'delete' | 'password' | 'extended';

/** What a line says of the request itself. */
export interface RequestFacts {
  readonly kind?: RequestKind;
  /** The entry, the base of a search, or the name of a bind. */
  readonly dn?: string;
  readonly isSasl?: boolean;
  readonly scope?: Scope;
  /** As slapd normalised it. It may hold a password, and is missing if the line was cut. */
  readonly filter?: string;
  /** Those asked for, compared or modified. A long list takes several lines. */
  readonly attributes?: readonly string[];
  readonly oid?: string;
  /** Whom the client asked to act as. */
  readonly proxiedDn?: string;
}

export interface LoggedResult {
  readonly code: number;
  readonly text: string;
  readonly entries?: number;
}

type StatsEvent =
  | { readonly type: 'accept'; readonly peername: string; readonly sockname: string }
  | { readonly type: 'tls'; readonly ssf: number }
  | { readonly type: 'closed'; readonly reason: string }
  | { readonly type: 'bound'; readonly dn: string; readonly mechanism: string; readonly ssf: number }
  | { readonly type: 'request'; readonly facts: RequestFacts }
  | { readonly type: 'result'; readonly result: LoggedResult; readonly kind?: RequestKind }
  /** A line of the stats log that adds nothing, such as UNBIND. */
  | { readonly type: 'other' };

export interface StatsLine {
  /** The process or container that wrote it, where the prefix tells. Connection numbers are unique only in it. */
  readonly source: string;
  readonly conn: number;
  readonly op: number | undefined;
  readonly event: StatsEvent;
}

const HEAD = /\bconn=(\d{1,15}) (?:op=(-?\d{1,15})|fd=\d{1,10}) /;
const SOURCE = /^([\w.-]{1,100}) {1,100}\| |(?<!\S)(\S{1,255} [\w-]{1,30}\[\d{1,10}\]): /;
const SCOPES: readonly Scope[] = ['base', 'one', 'sub', 'children'];
const PASSWORD_MODIFY = '1.3.6.1.4.1.4203.1.11.1';

const KIND_BY_WORD: Readonly<Record<string, RequestKind>> = {
  ADD: 'add',
  DEL: 'delete',
  MOD: 'modify',
  MODRDN: 'rename',
};
const KIND_BY_TAG: Readonly<Record<string, RequestKind>> = {
  97: 'bind',
  101: 'search',
  103: 'modify',
  105: 'add',
  107: 'delete',
  109: 'rename',
  111: 'compare',
};

const request = (facts: RequestFacts): StatsEvent => ({ type: 'request', facts });

// A DN never holds a bare quote: slapd writes it as \22.
const FORMS: readonly (readonly [RegExp, (...parts: string[]) => StatsEvent])[] = [
  [/^ACCEPT from (\S+) \(([^)]*)\)/, (peername, sockname) => ({ type: 'accept', peername, sockname })],
  [/^TLS established tls_ssf=(\d+)/, (ssf) => ({ type: 'tls', ssf: Number(ssf) })],
  [/^closed(?: \(([^)]*)\))?/, (reason = '') => ({ type: 'closed', reason })],
  [
    /^BIND dn="([^"]*)" method=(\d+)/,
    (dn, method) => request({ kind: 'bind', dn, isSasl: method === '163' }),
  ],
  [
    /^BIND dn="([^"]*)" mech=(\S+) (?:\w+_ssf=\d+ )?ssf=(\d+)/,
    (dn, mechanism, ssf) => ({ type: 'bound', dn, mechanism, ssf: Number(ssf) }),
  ],
  [
    /^SRCH base="([^"]*)" scope=(\d)(?: deref=\d filter="(.*)")?/,
    (dn, scope, filter) => request({ kind: 'search', dn, scope: SCOPES[Number(scope)], filter }),
  ],
  [/^(?:SRCH|MOD) attr=(.*)/, (names) => request({ attributes: names.match(/\S+/g) ?? [] })],
  [/^(ADD|DEL|MOD|MODRDN) dn="([^"]*)"/, (word, dn) => request({ kind: KIND_BY_WORD[word], dn })],
  [/^CMP dn="([^"]*)" attr="([^"]*)"/, (dn, name) => request({ kind: 'compare', dn, attributes: [name] })],
  [/^EXT oid=([\d.]+)/, (oid) => request({ kind: oid === PASSWORD_MODIFY ? 'password' : 'extended', oid })],
  [/^PASSMOD(?: id="([^"]*)")?/, (dn = '') => request({ kind: 'password', dn })],
  [/^PROXYAUTHZ dn="([^"]*)"/, (dn) => request({ proxiedDn: dn === 'anonymous' ? '' : dn })],
  [
    /^(?:SEARCH )?RESULT (?:tag=(\d+)|oid=\S*) err=(\d+)(?: [qe]time=\S+)*(?: nentries=(\d+))?(?: text=(.*))?/,
    (tag, code, entries, text = '') => ({
      type: 'result',
      kind: KIND_BY_TAG[tag],
      result: { code: Number(code), text: text.trim(), ...(entries && { entries: Number(entries) }) },
    }),
  ],
  [
    /^(?:UNBIND|ABANDON|STARTTLS|WHOAMI|BIND|AUTHZ|ENTRY|REF|INTERMEDIATE|CANCEL)\b/,
    () => ({ type: 'other' }),
  ],
];

/** Undefined for a line that is not one of the stats log's. */
export function readStatsLine(line: string): StatsLine | undefined {
  const head = HEAD.exec(line);
  if (!head) return undefined;
  const rest = line.slice(head.index + head[0].length);
  for (const [form, toEvent] of FORMS) {
    const parts = form.exec(rest);
    if (!parts) continue;
    const [, container, process] = SOURCE.exec(line.slice(0, head.index)) ?? [];
    return {
      source: container ?? process ?? '',
      conn: Number(head[1]),
      op: head[2] === undefined ? undefined : Number(head[2]),
      event: toEvent(...parts.slice(1)),
    };
  }
  return undefined;
}
