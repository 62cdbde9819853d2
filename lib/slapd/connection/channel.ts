import type { Socket } from 'node:net';
import { type ConnectionError, connectionLost, describeResult } from './errors';
import { encodeMessage, type Request, unbindRequest } from './requests';
import { type Response, ResponseReader } from './responses';
import type { Control, LdapResult, RawEntry } from './types';

export interface Answer {
  readonly entries: RawEntry[];
  readonly references: string[];
  readonly result: LdapResult;
}

interface Call extends Omit<Answer, 'result'> {
  readonly resolve: (answer: Answer) => void;
  readonly reject: (error: ConnectionError) => void;
  readonly timer: NodeJS.Timeout;
}

const NOTICE_OF_DISCONNECTION_ID = 0;

/**
 * Requests and their answers on one socket. Once that fails, every call fails.
 * The client of ldapts is not used: it reconnects by itself, anonymously and in clear,
 * and drops a search's final result.
 */
export class Channel {
  private readonly calls = new Map<number, Call>();
  private readonly reader = new ResponseReader();
  private lastId = 0;
  private failure: ConnectionError | undefined;

  constructor(
    readonly socket: Socket,
    private readonly timeoutMs: number,
  ) {
    socket.on('data', this.receive);
    socket.on('error', (error: NodeJS.ErrnoException) =>
      this.fail(`The connection to the server broke (${error.code ?? error.message}).`),
    );
    socket.on('close', () => this.fail('The server closed the connection.'));
  }

  get isOpen(): boolean {
    return this.failure === undefined;
  }

  send(request: Request, controls: readonly Control[] = []): Promise<Answer> {
    const { timeoutMs } = this;
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      const id = ++this.lastId;
      const message = encodeMessage(id, request, controls);
      const timer = setTimeout(
        () => this.fail(`The server did not answer within ${timeoutMs / 1000} s.`),
        timeoutMs,
      );
      this.calls.set(id, { resolve, reject, timer, entries: [], references: [] });
      this.socket.write(message);
    });
  }

  /** Stops reading, so that TLS can take the socket over. */
  release(): Socket {
    return this.socket.off('data', this.receive);
  }

  close(): void {
    if (this.isOpen) this.socket.write(encodeMessage(++this.lastId, unbindRequest, []));
    this.fail('The connection was closed.');
  }

  private readonly receive = (chunk: Buffer): void => {
    try {
      for (const response of this.reader.read(chunk)) this.deliver(response);
    } catch {
      this.fail('The answer is not LDAP.');
    }
  };

  private deliver(response: Response): void {
    if (response.id === NOTICE_OF_DISCONNECTION_ID && response.kind === 'result')
      return this.fail(`The server ended the connection. ${describeResult(response.result)}.`);
    const call = this.calls.get(response.id);
    if (!call) return;
    call.timer.refresh();
    if (response.kind === 'entry') call.entries.push(response.entry);
    else if (response.kind === 'reference') call.references.push(...response.urls);
    else {
      clearTimeout(call.timer);
      this.calls.delete(response.id);
      call.resolve({ entries: call.entries, references: call.references, result: response.result });
    }
  }

  private fail(message: string): void {
    this.failure ??= connectionLost(message);
    this.socket.destroy();
    for (const call of this.calls.values()) {
      clearTimeout(call.timer);
      call.reject(this.failure);
    }
    this.calls.clear();
  }
}
