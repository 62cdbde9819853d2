// Puts a series of operations to slapd and to a simulator that keeps its changes, and compares as it goes.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import type { Entry } from '@/lib/ldap/entry';
import type { AnswerEntry } from '@/lib/simulator/answers';
import { passwordMatches } from '@/lib/simulator/passwords/schemes';
import type { Question } from '@/lib/simulator/questions';
import { type Simulator, createSimulator } from '@/lib/simulator/simulator';
import type { Random } from '../../random';
import { RELEASE, type RunningSlapd, type SlapdFolder } from '../../slapd';
import { OTHER_SUFFIX, PASSWORD, ROOT, SUFFIX, datasetOf } from '../company';
import { outline } from '../disagreement';
import { configOf } from '../simulator';
import { LiveClient } from './client';
import { type SeriesGenerator, valuesIn } from './series-generator';
import { PASSWORDS } from './site';

export class Tally {
  agreed = 0;
  /** The series that ended early because slapd aborted. */
  crashes = 0;
  readonly byResult: Record<string, number> = {};
  readonly undetermined: Record<string, number> = {};

  get undeterminedCount(): number {
    return Object.values(this.undetermined).reduce((sum, count) => sum + count, 0);
  }

  toString(): string {
    return `${this.agreed} operations agree with slapd ${RELEASE}, which aborted in ${this.crashes} series. By result code: ${JSON.stringify(this.byResult)}. Undetermined: ${JSON.stringify(this.undetermined, undefined, 1)}`;
  }
}

/** Salts, times, CSNs and UUIDs differ by nature. */
function masked(name: string, value: unknown): string {
  if (name === 'entryUUID' || name === 'entryCSN') return '…';
  // slapd numbers these anew when a list copies them.
  if (name === 'dgAuthz') return JSON.stringify(value).replace(/\{\d+\}/, '');
  return JSON.stringify(value)
    .replace(/\d{14}(\.\d+)?Z/, 'TIME')
    .replace(/(\{S(SHA|MD5)\}).*/, '$1');
}

type Arrange = (values: string[]) => string[];

/** The order of what dynlist finds follows the database's history, and that of nested groups slapd's memory. */
function arrangementFor(config: string): Arrange | undefined {
  if (/^dynlist-attrset.*\*$/m.test(config))
    return (values) => values.map((each) => each.toLowerCase()).sort();
  return /^overlay (dynlist|nestgroup)/m.test(config) ? (values) => values.sort() : undefined;
}

/** The order of entries and attributes is no part of it. That of values is, unless they are arranged. */
function linesOf(entries: readonly AnswerEntry[], arrange: Arrange = (values) => values): string[] {
  return entries
    .flatMap(({ dn, attributes }) => [
      dn,
      ...Object.entries(attributes)
        .filter(([name]) => name !== 'contextCSN')
        .map(
          ([name, values]) => `${dn} ${name}: ${arrange(values.map((value) => masked(name, value))).join()}`,
        ),
    ])
    .sort();
}

export function storedLines({ entries }: Dataset): string[] {
  return linesOf(
    entries.map(({ dn, attributes }) => ({
      dn,
      attributes: Object.fromEntries(
        attributes.map(({ description, values }) => [description.name, values.map(String)]),
      ),
    })),
  );
}

/** slapd reads its clock in whole seconds, so an operation must lie within one. */
async function timeWithinSecond(): Promise<number> {
  while (Date.now() % 1000 < 15 || Date.now() % 1000 > 950) await sleep(10);
  return Date.now();
}

export class Series {
  private simulator!: Simulator;
  private readonly history: string[] = [];

  private constructor(
    private readonly folder: SlapdFolder,
    private readonly text: string,
    private readonly server: RunningSlapd,
    private client: LiveClient,
    private readonly monitor: LiveClient,
    private readonly tally: Tally,
  ) {}

  /** Starts slapd on the folder's data, runs `steps`, and compares what is stored at the end. */
  static async run(
    folder: SlapdFolder,
    text: string,
    tally: Tally,
    steps: (series: Series) => Promise<void>,
  ): Promise<void> {
    folder.writeConfig(text);
    const server = await folder.start();
    try {
      const [client, monitor] = [await LiveClient.open(server), await LiveClient.open(server)];
      const series = new Series(folder, text, server, client, monitor, tally);
      await series.startFromSlapd();
      await steps(series);
      series.requireSame(
        'The stored directories differ.',
        storedLines(await series.stored()),
        storedLines(series.dataset),
      );
      for (const each of [series.client, monitor]) each.close();
    } catch (error) {
      await server.stop();
      // Some rules and overlays leave a transaction open, on which a later request aborts slapd. On 2.4, memberof
      // frees what is not its own when it drops a member that refint adds.
      if (!/mdb_opinfo_get: Assertion `!rc' failed|\(stripping\.\.\.\)\nfree\(\): invalid/.test(server.log()))
        throw new Error(`${String(error)}\n${server.log().slice(-300)}`, { cause: error });
      tally.crashes++;
    } finally {
      await server.stop();
    }
  }

  get dataset(): Dataset {
    return this.simulator.server.dataset;
  }

  /** Returns slapd's result code. */
  async ask(asked: Question): Promise<number> {
    if (asked.kind === 'bind') await this.reconnect();
    const writes = asked.kind !== 'search' && asked.kind !== 'compare';
    const now = writes ? await timeWithinSecond() : Date.now();
    const question = {
      ...asked,
      at: new Date(now).toISOString(),
      connection: { sockname: `IP=127.0.0.1:${this.server.port}`, sockurl: this.server.url },
    };
    const theirs = await this.client.ask(question).catch((error: unknown) => {
      throw new Error(this.report(`${String(error)} ${JSON.stringify(asked)}`));
    });
    const isLate = writes && Math.floor(Date.now() / 1000) !== Math.floor(now / 1000);
    if (asked.kind === 'change' && /^changetype: (delete|modrdn)/m.test(asked.ldif))
      await this.monitor.untilIdle();
    const ours = this.simulator.answer(question, { trace: this.tally.agreed % 2 === 0 });
    if (writes) this.history.push(`${theirs.result} ${JSON.stringify(asked)}`);
    if ('undetermined' in ours) {
      const reason = ours.undetermined.replace(/\S+=\S+/g, '…');
      this.tally.undetermined[reason] = (this.tally.undetermined[reason] ?? 0) + 1;
    } else if (!isLate) {
      const lines = (answer: object): string[] => {
        const { result, entries = [] } = answer as { result: number; entries?: AnswerEntry[] };
        return [`result ${result}`, ...linesOf(entries, arrangementFor(this.text))];
      };
      const details = [JSON.stringify(asked), theirs.diagnostic, ours.summary, ...outline(ours.trace)];
      this.requireSame(details.join('\n'), lines(theirs), lines(ours));
      this.tally.agreed++;
      this.tally.byResult[theirs.result] = (this.tally.byResult[theirs.result] ?? 0) + 1;
    }
    if (isLate || (writes && 'undetermined' in ours)) await this.startFromSlapd();
    return theirs.result;
  }

  /** Binds as somebody, and makes a few requests on that connection. Returns how many operations that were. */
  async visit(random: Random, generator: SeriesGenerator): Promise<number> {
    const who = random.chance(0.2) ? ROOT : generator.holderOf('userPassword');
    const password = random.chance(0.2) ? random.pick(PASSWORDS) : this.passwordOf(who);
    const as = (await this.ask({ kind: 'bind', entry: who, password })) === 0 ? who : '';
    if (!as && random.chance(0.8)) return 1;
    if (!as) await this.ask({ kind: 'bind', entry: '' });
    const account = (): Entry | undefined => this.dataset.entries.find(({ dn }) => dn === as);
    const policies = (): string =>
      this.dataset.entries
        .filter((entry) => valuesIn(entry, 'pwdAttribute').length > 0)
        .map(({ dn }) => dn)
        .join();
    const [bound, governing] = [account(), policies()];
    let count = 1;
    const isReset = valuesIn(bound, 'pwdReset').includes('TRUE');
    // slapd decides at the bind whether a password must be changed, so the visit ends once that could differ.
    for (
      const most = random.integer(3, 7);
      count < most && account() === bound && policies() === governing;
    ) {
      count++;
      if ((await this.ask(generator.question(as))) === 0 && isReset) break;
    }
    return count;
  }

  /** A bind leaves traces on its connection, even one that fails. */
  private async reconnect(): Promise<void> {
    this.client.close();
    this.client = await LiveClient.open(this.server);
  }

  private passwordOf(dn: string): string {
    const stored = valuesIn(
      this.dataset.entries.find((entry) => entry.dn === dn),
      'userPassword',
    );
    const { config } = this.simulator.server;
    return (
      PASSWORDS.find((each) => stored.some((value) => passwordMatches(config, value, each) === true)) ??
      PASSWORD
    );
  }

  private async stored(): Promise<Dataset> {
    const exports = await Promise.all(
      [SUFFIX, OTHER_SUFFIX].map((suffix) => this.folder.tool('slapcat', ['-b', suffix])),
    );
    return datasetOf(exports.map(({ stdout }) => stdout).join(''), this.simulator.server.schema);
  }

  private async startFromSlapd(): Promise<void> {
    this.simulator ??= createSimulator(configOf(this.text, RELEASE));
    this.simulator = createSimulator(this.simulator.server.config, await this.stored(), {
      keepsChanges: true,
    });
  }

  private requireSame(subject: string, theirs: readonly string[], ours: readonly string[]): void {
    if (theirs.join('\n') === ours.join('\n')) return;
    const only = (lines: readonly string[], other: readonly string[]): string[] =>
      lines.filter((line) => !other.includes(line)).slice(0, 8);
    throw new Error(
      this.report(
        [subject, 'Only slapd:', ...only(theirs, ours), 'Only we:', ...only(ours, theirs)].join('\n'),
      ),
    );
  }

  private report(problem: string): string {
    const config = this.text.replace(/^(include|module|directory|dbnosync).*\n/gm, '');
    return [problem, config, 'The writes so far, with their results:', ...this.history].join('\n');
  }
}
