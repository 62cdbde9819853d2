// Asks a server what its clients would ask, since cn=config can read back well while slapd fails them.
import { toTree } from '@/lib/plan/model/tree';
import type { Behaviour, ServerConfig } from '@/lib/plan/types';
import { RESULT, describeResultCode } from '@/lib/simulator/operations/result-codes';
import { Connection } from '../connection/connection';
import { ConnectionError, LdapError } from '../connection/errors';
import { textsOf } from '../connection/raw-entry';
import { rebind } from './rebind';
import type { BoundServer } from './types';

/** Some faults affect only one of slapd's threads, and only concurrent reads reach several threads. */
const CONNECTIONS = 3;
const ROUNDS = 3;
const BIND = 'a fresh bind';
/** Result codes that always mean a fault, since no configuration causes them on purpose. */
const FAILURES: readonly number[] = [RESULT.other, RESULT.busy, RESULT.unavailable];

type Probe = readonly [name: string, ask: (connection: Connection) => Promise<string>];

/** The suffixes of the databases that store entries. A proxy is left out, since another server gives its answers. */
export function storedSuffixes(config: ServerConfig): string[] {
  return toTree(config)
    .childrenOf('database')
    .filter((node) => node.get('olcDbDirectory') && !node.children.some((child) => child.is('translucent')))
    .flatMap((node) => node.texts('olcSuffix'));
}

function probesFor(config: ServerConfig): Probe[] {
  const reading = (base: string, attribute = '1.1'): Probe => [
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
  private readonly seenAnswers = new Map<string, Set<string>>();
  private readonly failed = new Set<string>();

  constructor(private readonly probes: readonly Probe[]) {}

  private record(name: string, answer: string): void {
    this.seenAnswers.set(name, (this.seenAnswers.get(name) ?? new Set<string>()).add(answer));
  }

  private recordError(name: string, error: unknown): void {
    if (!(error instanceof LdapError || error instanceof ConnectionError)) throw error;
    const isRefusal = error instanceof LdapError;
    this.record(name, isRefusal ? `${describeResultCode(error.code)} (${error.code})` : error.message);
    if (!isRefusal || FAILURES.includes(error.code)) this.failed.add(name);
  }

  connected(opening: Promise<Connection>): Promise<Connection | void> {
    return opening.catch((error: unknown) => this.recordError(BIND, error));
  }

  /** One read at a time, since a server may allow no more. */
  async runProbes(connection: Connection | void, nameSuffix = ''): Promise<void> {
    for (let round = 0; round < ROUNDS; round++)
      for (const [name, ask] of this.probes) {
        if (!connection?.isOpen) return;
        await ask(connection).then(
          (answer) => this.record(name + nameSuffix, answer),
          (error: unknown) => this.recordError(name + nameSuffix, error),
        );
      }
    connection?.close();
  }

  get behaviour(): Behaviour {
    const seenAnswers = [...this.seenAnswers];
    return {
      answers: Object.fromEntries(
        seenAnswers.map(([name, answers]) => [name, [...answers].sort().join(' or ').replace(/\.$/, '')]),
      ),
      faults: seenAnswers.flatMap(([name, { size }]) => (size > 1 || this.failed.has(name) ? name : [])),
    };
  }
}

/** Records how the server answers a few reads, with this bind and anonymously. It writes nothing. */
export async function observeBehaviour(server: BoundServer, config: ServerConfig): Promise<Behaviour> {
  const observer = new Observer(probesFor(config));
  // One bind comes first, since several that fail could lock the account.
  const first = await observer.connected(rebind(server));
  if (!first) return observer.behaviour;
  const identity = await first.whoAmI().catch(() => undefined);
  const more = (count: number, open: () => Promise<Connection>, nameSuffix?: string): Promise<void>[] =>
    Array.from({ length: count }, async () =>
      observer.runProbes(await observer.connected(open()), nameSuffix),
    );
  await Promise.all([
    observer.runProbes(first),
    ...more(CONNECTIONS - 1, () => rebind(server)),
    ...more(
      CONNECTIONS,
      () => Connection.open(server.connection.endpoint, { kind: 'anonymous' }),
      ' anonymously',
    ),
  ]);
  return { ...observer.behaviour, identity };
}

function describeAnswer({ answers }: Behaviour, name: string): string {
  return `${name} gives “${answers[name]}”`;
}

/** Describes the first fault that `now` has and `before` did not, as part of a sentence. */
export function newFault(now: Behaviour, before?: Behaviour): string | undefined {
  const name = now.faults.find((each) => !before?.faults.includes(each));
  return name && describeAnswer(now, name);
}

/** Describes the first answer that differs from `before`, or else the first new fault, as part of a sentence. */
export function firstDifference(now: Behaviour, before: Behaviour): string | undefined {
  const name = Object.keys(now.answers).find(
    (each) =>
      each in before.answers && !before.faults.includes(each) && now.answers[each] !== before.answers[each],
  );
  return name ? `${describeAnswer(now, name)}, and gave “${before.answers[name]}”` : newFault(now, before);
}
