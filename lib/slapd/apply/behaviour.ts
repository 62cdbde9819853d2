// Asks a server what its clients would ask, since cn=config can read back well while slapd fails them.
import { toTree } from '@/lib/plan/model/tree';
import type { Behaviour, ServerConfig } from '@/lib/plan/types';
import { RESULT, describeResultCode } from '@/lib/simulator/operations/result-codes';
import { Connection } from '../connection/connection';
import { ConnectionError, LdapError } from '../connection/errors';
import { textsOf } from '../connection/raw-entry';
import type { Bind, Endpoint } from '../connection/types';

/** Some faults are in one of slapd's threads only, and it takes reads side by side to reach several. */
const CONNECTIONS = 3;
const ROUNDS = 3;
const BIND = 'a fresh bind';
/** No configuration asks for these. */
const FAILURES: readonly number[] = [RESULT.other, RESULT.busy, RESULT.unavailable];

type Question = readonly [name: string, ask: (connection: Connection) => Promise<string>];

/** A proxy is left out: its answers are another server's. */
export function storedSuffixes(config: ServerConfig): string[] {
  return toTree(config)
    .childrenOf('database')
    .filter((node) => node.get('olcDbDirectory') && !node.children.some((child) => child.is('translucent')))
    .flatMap((node) => node.texts('olcSuffix'));
}

function questionsFor(config: ServerConfig): Question[] {
  const reading = (base: string, attribute = '1.1'): Question => [
    `reading ${base || 'the root DSE'}`,
    async (connection) => {
      const [entry] = (await connection.search({ base, scope: 'base', attributes: [attribute] })).entries;
      return entry ? ['the entry', ...textsOf(entry, attribute).sort()].join(' ') : 'nothing';
    },
  ];
  const suffixes = storedSuffixes(config).filter(Boolean);
  return [reading('', 'supportedSASLMechanisms'), ...suffixes.map((suffix) => reading(suffix))];
}

class Observer {
  private readonly heard = new Map<string, Set<string>>();
  private readonly failed = new Set<string>();

  constructor(
    private readonly endpoint: Endpoint,
    private readonly questions: readonly Question[],
  ) {}

  private hear(name: string, answer: string): void {
    this.heard.set(name, (this.heard.get(name) ?? new Set<string>()).add(answer));
  }

  private hearError(name: string, error: unknown): void {
    if (!(error instanceof LdapError || error instanceof ConnectionError)) throw error;
    const isRefusal = error instanceof LdapError;
    this.hear(name, isRefusal ? `${describeResultCode(error.code)} (${error.code})` : error.message);
    if (!isRefusal || FAILURES.includes(error.code)) this.failed.add(name);
  }

  open(bind: Bind): Promise<Connection | void> {
    return Connection.open(this.endpoint, bind).catch((error: unknown) => this.hearError(BIND, error));
  }

  /** One read at a time, since a server may allow no more. */
  async askAll(connection: Connection | void, manner = ''): Promise<void> {
    for (let round = 0; round < ROUNDS; round++)
      for (const [name, ask] of this.questions) {
        if (!connection?.isOpen) return;
        await ask(connection).then(
          (answer) => this.hear(name + manner, answer),
          (error: unknown) => this.hearError(name + manner, error),
        );
      }
    connection?.close();
  }

  get behaviour(): Behaviour {
    const heard = [...this.heard];
    return {
      answers: Object.fromEntries(
        heard.map(([name, answers]) => [name, [...answers].sort().join(' or ').replace(/\.$/, '')]),
      ),
      faults: heard.flatMap(([name, { size }]) => (size > 1 || this.failed.has(name) ? name : [])),
    };
  }
}

/** It only reads, as this bind and anonymously. */
export async function observe(endpoint: Endpoint, bind: Bind, config: ServerConfig): Promise<Behaviour> {
  const observer = new Observer(endpoint, questionsFor(config));
  // One bind comes first, since several that fail could lock the account.
  const first = await observer.open(bind);
  if (!first) return observer.behaviour;
  const identity = await first.whoAmI().catch(() => undefined);
  const more = (count: number, who: Bind, manner?: string): Promise<void>[] =>
    Array.from({ length: count }, async () => observer.askAll(await observer.open(who), manner));
  await Promise.all([
    observer.askAll(first),
    ...more(CONNECTIONS - 1, bind),
    ...more(CONNECTIONS, { kind: 'anonymous' }, ' anonymously'),
  ]);
  return { ...observer.behaviour, identity };
}

function described({ answers }: Behaviour, name: string): string {
  return `${name} gives “${answers[name]}”`;
}

/** The first fault that `now` has and `before` had not, as a clause. */
export function newFault(now: Behaviour, before?: Behaviour): string | undefined {
  const name = now.faults.find((each) => !before?.faults.includes(each));
  return name && described(now, name);
}

/** The first way in which `now` is worse than `before`, or other, as a clause. */
export function departure(now: Behaviour, before: Behaviour): string | undefined {
  const name = Object.keys(now.answers).find(
    (each) =>
      each in before.answers && !before.faults.includes(each) && now.answers[each] !== before.answers[each],
  );
  return name ? `${described(now, name)}, and gave “${before.answers[name]}”` : newFault(now, before);
}
