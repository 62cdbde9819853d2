import type { X509Certificate } from 'node:crypto';
import { TLSSocket } from 'node:tls';
import type { Change } from '@/lib/ldap/ldif/change';
import { WHO_AM_I } from '@/lib/ldap/oids';
import type { Value } from '@/lib/ldap/value';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { bindRefusal } from './advice';
import type { Channel } from './channel';
import { graceLoginsLeft, MUST_CHANGE, PASSWORD_POLICY, passwordPolicyError } from './controls';
import { ConnectionError, LdapError } from './errors';
import { Pager } from './pager';
import * as requests from './requests';
import { openChannel } from './transport';
import type {
  Bind,
  Control,
  CutOff,
  Endpoint,
  LdapResult,
  RawEntry,
  SearchRequest,
  SearchResult,
} from './types';

const LIMITS = new Map<number, CutOff>([
  [RESULT.sizeLimitExceeded, 'size'],
  [RESULT.timeLimitExceeded, 'time'],
  [RESULT.adminLimitExceeded, 'administrative'],
]);

/**
 * One socket with one identity, for life: it never reconnects and never binds again.
 * Calls may overlap. They throw `LdapError` for a refusal and `ConnectionError` once the socket is lost.
 */
export class Connection {
  /** The server's certificate, if the connection uses TLS. */
  readonly certificate: X509Certificate | undefined;
  private readonly pager = new Pager((request) => this.search(request));

  private constructor(
    private readonly channel: Channel,
    /** What is needed to open a second connection to the same server, such as to test a password. */
    readonly endpoint: Endpoint,
    /** Undefined unless the bind used up a grace login of an expired password. */
    readonly graceLoginsLeft?: number,
    /** The account's database then refuses all but a new password. */
    readonly mustChangePassword = false,
  ) {
    const { socket } = channel;
    this.certificate = socket instanceof TLSSocket ? socket.getPeerX509Certificate() : undefined;
  }

  /** Throws a `ConnectionError` that names the step that failed. */
  static async open(endpoint: Endpoint, bind: Bind): Promise<Connection> {
    // Some servers take an empty DN or password as a successful anonymous bind.
    if (bind.kind === 'simple' && (bind.dn.trim() === '' || bind.password === ''))
      throw new ConnectionError(
        'bind',
        'The DN or the password is empty.',
        'Give both, or bind anonymously.',
      );
    const channel = await openChannel(endpoint);
    if (bind.kind === 'anonymous') return new Connection(channel, endpoint);
    const { result } = await channel.send(requests.bindRequest(bind), [PASSWORD_POLICY]);
    if (result.code === RESULT.success)
      return new Connection(
        channel,
        endpoint,
        graceLoginsLeft(result),
        passwordPolicyError(result) === MUST_CHANGE,
      );
    channel.close();
    throw bindRefusal(result, bind);
  }

  get isOpen(): boolean {
    return this.channel.isOpen;
  }

  /** The key bits of the cipher, which slapd takes as the connection's strength. Undefined without TLS. */
  get tlsStrength(): number | undefined {
    const { socket } = this.channel;
    return socket instanceof TLSSocket
      ? /256(?!$)|CHACHA/.test(socket.getCipher().name)
        ? 256
        : 128
      : undefined;
  }

  /** This end of a TCP connection, as slapd writes it: `127.0.0.1:40000` or `[::1]:40000`. */
  get localAddress(): string {
    const { localAddress = '', localPort = 0 } = this.channel.socket;
    return `${localAddress.includes(':') ? `[${localAddress}]` : localAddress}:${localPort}`;
  }

  close(): void {
    this.channel.close();
  }

  /** A limit is no error: the entries so far come back, with `cutOff` set. */
  async search(request: SearchRequest): Promise<SearchResult> {
    const answer = await this.channel.send(requests.searchRequest(request), request.controls);
    const limit = LIMITS.get(answer.result.code);
    if (!limit && answer.result.code !== RESULT.success) throw new LdapError(answer.result);
    const isOwnLimit = limit === 'size' && answer.entries.length === (request.sizeLimit || undefined);
    return { ...answer, cutOff: isOwnLimit ? 'requested' : limit };
  }

  /** The last page says whether a limit cut the search short. Without `exactSize`, pages are as large as allowed. */
  pages(request: SearchRequest, exactSize?: number): AsyncGenerator<SearchResult, void> {
    return this.pager.pages(request, exactSize);
  }

  /** Undefined if the entry does not exist, or is hidden from this identity. */
  async read(
    dn: string,
    attributes?: readonly string[],
    controls?: readonly Control[],
  ): Promise<RawEntry | undefined> {
    try {
      const { entries, cutOff, result } = await this.search({
        base: dn,
        scope: 'base',
        attributes,
        controls,
      });
      if (cutOff && entries.length === 0) throw new LdapError(result);
      return entries[0];
    } catch (error) {
      if (error instanceof LdapError && error.code === RESULT.noSuchObject) return undefined;
      throw error;
    }
  }

  /** Add, delete, modify or ModifyDN. */
  write(change: Change, controls?: readonly Control[]): Promise<LdapResult> {
    return this.call(requests.changeRequest(change), controls, [RESULT.success, RESULT.noOperation]);
  }

  async compare(
    dn: string,
    attribute: string,
    value: Value,
    controls?: readonly Control[],
  ): Promise<boolean> {
    const request = requests.compareRequest(dn, attribute, value);
    const { code } = await this.call(request, controls, [RESULT.compareTrue, RESULT.compareFalse]);
    return code === RESULT.compareTrue;
  }

  /** The DN that the connection is authorized as, which is empty for anonymous. */
  async whoAmI(controls?: readonly Control[]): Promise<string> {
    const { value } = await this.call(requests.extendedRequest(WHO_AM_I), controls);
    return new TextDecoder().decode(value).replace(/^dn:/, '');
  }

  /** Password Modify, so that the server hashes it and applies its policy. */
  async setPassword(dn: string, password: Value, oldPassword?: Value): Promise<void> {
    await this.call(requests.passwordModifyRequest(dn, password, oldPassword), [PASSWORD_POLICY]);
  }

  private async call(
    request: requests.Request,
    controls: readonly Control[] | undefined,
    goodCodes: readonly number[] = [RESULT.success],
  ): Promise<LdapResult> {
    const { result } = await this.channel.send(request, controls);
    if (!goodCodes.includes(result.code)) throw new LdapError(result);
    return result;
  }
}
