// A stats log of any size for the large company, as 2.6 writes it behind rsyslog, with connections that interleave.
import { closeSync, openSync, writeSync } from 'node:fs';
import { largePersonDn } from '../large-company';
import { Random } from '../random';

const SUFFIX = 'dc=example,dc=com';
const PEOPLE = `ou=people,${SUFFIX}`;
const PEOPLE_COUNT = 49_900;
const OPEN_CONNECTIONS = 40;
const START = Date.UTC(2026, 2, 2);
const DAY_MS = 86_400_000;
const APPLICATIONS = Array.from({ length: 30 }, (_, at) => `app${at}`);

/** The log's service accounts, as LDIF to follow the company's. */
export const LARGE_LOG_ACCOUNTS = [
  `dn: ou=services,${SUFFIX}\nobjectClass: organizationalUnit\nou: services\n`,
  ...['postfix', ...APPLICATIONS].map(
    (cn) =>
      `dn: cn=${cn},ou=services,${SUFFIX}\nobjectClass: person\ncn: ${cn}\nsn: ${cn}\nuserPassword: secret\n`,
  ),
].join('\n');

/** The messages of one connection, without their `conn=`. */
class Conversation {
  readonly messages: string[] = [];
  private op = 0;

  constructor(
    private readonly random: Random,
    address: string,
  ) {
    this.messages.push(`fd=18 ACCEPT from IP=${address}:${random.integer(32_768, 60_999)} (IP=0.0.0.0:389)`);
  }

  private request(lines: string[], result: string, count = ''): this {
    const times = `qtime=0.0000${this.random.integer(10, 99)} etime=0.00${this.random.integer(1000, 9999)}`;
    const op = this.op++;
    this.messages.push(...[...lines, `${result} ${times} ${count}text=`].map((line) => `op=${op} ${line}`));
    return this;
  }

  startTls(): this {
    this.request(['EXT oid=1.3.6.1.4.1.1466.20037', 'STARTTLS'], 'RESULT oid= err=0');
    this.messages.push('fd=18 TLS established tls_ssf=256 ssf=256 tls_proto=TLS1.3 tls_cipher=AES-256-GCM');
    return this;
  }

  bind(dn: string, succeeds = true): this {
    const bound = succeeds && dn ? [`BIND dn="${dn}" mech=SIMPLE bind_ssf=0 ssf=0`] : [];
    return this.request([`BIND dn="${dn}" method=128`, ...bound], `RESULT tag=97 err=${succeeds ? 0 : 49}`);
  }

  search(base: string, scope: number, filter: string, attributes: string, entries = 1): this {
    const lines = [
      `SRCH base="${base}" scope=${scope} deref=0 filter="${filter}"`,
      `SRCH attr=${attributes}`,
    ];
    return this.request(lines, 'SEARCH RESULT tag=101 err=0', `nentries=${entries} `);
  }

  modify(dn: string, attribute: string): this {
    return this.request([`MOD dn="${dn}"`, `MOD attr=${attribute}`], 'RESULT tag=103 err=0');
  }

  end(): string[] {
    return [...this.messages, `op=${this.op} UNBIND`, 'fd=18 closed'];
  }
}

function conversation(random: Random): string[] {
  const anyone = (): number => random.integer(0, PEOPLE_COUNT - 1);
  const service = (name: string, address: string): Conversation =>
    new Conversation(random, address).bind(`cn=${name},ou=services,${SUFFIX}`);
  const desk = (): Conversation =>
    new Conversation(random, `10.1.${random.integer(0, 40)}.${random.integer(1, 250)}`);
  const number = anyone();
  const dn = largePersonDn(number);
  const share = random.fraction();
  if (share < 0.15) {
    const mail = service('postfix', `10.0.0.${random.integer(25, 26)}`);
    random.times(5, 40, () => {
      const isSpam = random.chance(0.3);
      const name = isSpam ? random.integer(0, 2 ** 30).toString(36) : `user${anyone()}`;
      mail.search(
        PEOPLE,
        2,
        `(&(objectClass=inetOrgPerson)(mail=${name}@example.com))`,
        'uid',
        isSpam ? 0 : 1,
      );
    });
    return mail.end();
  }
  if (share < 0.45)
    return service(random.pick(APPLICATIONS), `10.0.1.${random.integer(1, 30)}`)
      .search(PEOPLE, 2, `(uid=user${number})`, 'cn mail memberOf')
      .search(`ou=groups,${SUFFIX}`, 1, `(&(objectClass=groupOfNames)(member=${dn}))`, 'cn')
      .end();
  if (share < 0.8) return desk().startTls().bind(dn, random.chance(0.95)).end();
  if (share < 0.9)
    return desk().bind('').search(PEOPLE, 2, `(|(cn=*${number}*)(sn=${number}*))`, 'cn mail', 3).end();
  const own = desk().startTls().bind(dn).search(dn, 0, '(objectClass=*)', '* +');
  return (random.chance(0.1) ? own.modify(dn, 'telephoneNumber') : own).end();
}

/** Writes a day of exactly this many lines, and gives the number of results among them. */
export function writeLargeLog(path: string, lines: number): number {
  const random = new Random(5);
  let conn = 1000;
  const connect = (): { conn: number; left: string[] } => ({
    conn: conn++,
    left: conversation(random).reverse(),
  });
  const open = Array.from({ length: OPEN_CONNECTIONS }, connect);
  const file = openSync(path, 'w');
  let text = '';
  let results = 0;
  for (let line = 0; line < lines; line++) {
    const connection = random.pick(open);
    const message = connection.left.pop() ?? '';
    const time = new Date(START + (line / lines) * DAY_MS).toISOString().replace('Z', '000+00:00');
    text += `${time} ldap1 slapd[812]: conn=${connection.conn} ${message}\n`;
    if (message.includes('RESULT')) results++;
    if (connection.left.length === 0) Object.assign(connection, connect());
    if (text.length < 1_000_000 && line < lines - 1) continue;
    writeSync(file, text);
    text = '';
  }
  closeSync(file);
  return results;
}
