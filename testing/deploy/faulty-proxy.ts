import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** The tags of modify, add, delete and modrdn. */
const WRITES = [0x66, 0x68, 0x4a, 0x6c];
const PASSWORD_MODIFY = '1.3.6.1.4.1.4203.1.11.1';

/**
 * - `refuse`: slapd gets it with a DN that it does not have.
 * - `cut`: slapd gets it, and the connection ends before the answer.
 * - `hang`: slapd gets it, and the answer never arrives.
 */
type FaultKind = 'refuse' | 'cut' | 'hang';

/** A TCP proxy to a real slapd that makes one chosen write fail. */
export class FaultyProxy {
  url = '';
  private fault?: { writesLeft: number; kind: FaultKind; happened: () => void };
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer((client) => this.relay(client));

  constructor(private readonly slapdPort: number) {}

  async open(): Promise<this> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `ldap://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  /** `nth` counts from 1. The promise resolves once slapd has answered that write. */
  failWrite(nth: number, kind: FaultKind): Promise<void> {
    return new Promise((happened) => (this.fault = { writesLeft: nth, kind, happened }));
  }

  close(): void {
    for (const socket of this.sockets) socket.destroy();
    this.server.close();
  }

  private relay(client: Socket): void {
    const slapd = connect(this.slapdPort, '127.0.0.1');
    let activeFault: typeof this.fault;
    for (const socket of [client, slapd]) {
      this.sockets.add(socket.setNoDelay());
      socket.on('error', () => undefined).on('close', () => [client, slapd].forEach((end) => end.destroy()));
    }
    client.on('data', (request: Buffer) => {
      const length = request.readUInt8(1);
      const id = 2 + (length > 0x80 ? length - 0x80 : 0);
      const isWrite =
        WRITES.includes(request.readUInt8(id + 2 + request.readUInt8(id + 1))) ||
        request.includes(PASSWORD_MODIFY);
      if (isWrite && this.fault && --this.fault.writesLeft === 0) {
        activeFault = this.fault;
        if (activeFault.kind === 'refuse') request.write('cn=absent', request.indexOf('cn=config'));
      }
      slapd.write(request);
    });
    slapd.on('data', (answer: Buffer) => {
      if (!activeFault || activeFault.kind === 'refuse') client.write(answer);
      else if (activeFault.kind === 'cut') client.destroy();
      activeFault?.happened();
    });
  }
}
