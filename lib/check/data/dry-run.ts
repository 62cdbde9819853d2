// A dry run on a live server. The server judges each record by itself; the simulator adds what earlier records change.
import type { Config } from '@/lib/config/model/types';
import type { SourceFile } from '@/lib/config/source';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { type NormalDn, ROOT_DN, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { LdifRecord } from '@/lib/ldap/ldif/read';
import type { OperationEnded, OperationResult } from '@/lib/simulator/operations/operation';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { RootWriter } from '@/lib/simulator/root-writer';
import { Unknown } from '@/lib/simulator/truth';
import { dnsOf } from './data-load';
import { failureDiagnostic } from './failure';
import { type LiveReader, type TriedChange, readTouchedEntries } from './live-entries';
import { ValueWarnings } from './value-warnings';

export interface TriedRecord extends TriedChange {
  readonly record: LdifRecord;
}

export interface DryRunVerdict {
  /** Undefined if it cannot be told. */
  readonly result: number | undefined;
  /** An earlier record changes the answer, so it is the simulator's. */
  readonly isSimulated: boolean;
  /** The cause of a refusal, where the simulator finds the same. */
  readonly reason?: string;
  readonly warnings: readonly string[];
}

/** The results that say something about the stored entries, and so may change with an earlier record. */
const ABOUT_ENTRIES = new Set<number>([
  RESULT.success,
  RESULT.noSuchAttribute,
  RESULT.attributeOrValueExists,
  RESULT.noSuchObject,
  RESULT.namingViolation,
  RESULT.objectClassViolation,
  RESULT.notAllowedOnNonLeaf,
  RESULT.entryAlreadyExists,
]);
const UNSEEN = 'It depends on an earlier record, and on entries or values that were not read.';
const RECORDS_PER_STEP = 500;

function writerOn(config: Config, held: Dataset): RootWriter {
  const writer = new RootWriter(config, held);
  // All that the records touch has been read, so an entry that is missing does not exist.
  for (const { suffixes } of writer.server.databases)
    for (const top of suffixes) if (!held.get(top)) writer.data.remove(top);
  return writer;
}

class DryRun {
  private readonly untouched: RootWriter;
  private readonly current: RootWriter;
  private readonly warnings: ValueWarnings;
  private readonly written = new Set<NormalDn>();
  private readonly withChildrenWritten = new Set<NormalDn>();

  constructor(
    config: Config,
    held: Dataset,
    knowsModules: boolean,
    private readonly file: SourceFile,
  ) {
    this.untouched = writerOn(config, held);
    this.current = writerOn(config, held);
    this.warnings = new ValueWarnings(this.current.server, { knowsModules, knowsEntries: false });
  }

  judge(tried: TriedRecord): DryRunVerdict {
    const { change, record } = tried;
    const { current, file } = this;
    const { server } = current;
    const dns = dnsOf(change, server.schema);
    const [dn] = dns;
    const isAdd = change.kind === 'add';
    const outcome = current.attempt(change);
    const verdict = this.decide(tried, outcome, dns);
    if (verdict.result !== RESULT.success) {
      if (verdict.result === undefined) this.noteWritten(dns, false);
      const reason =
        verdict.result === outcome.result
          ? failureDiagnostic({ server, file, record, dn, isAdd }, outcome).message
          : undefined;
      return { ...verdict, reason: verdict.result === undefined ? UNSEEN : reason, warnings: [] };
    }
    this.noteWritten(dns, current.send(change).result === RESULT.success);
    const entry = dn === undefined ? undefined : current.data.get(dn);
    return {
      ...verdict,
      warnings: this.warnings.of(record, file, entry, isAdd).map(({ message }) => message),
    };
  }

  /** The simulator's answer counts only if, without the earlier records, it is the server's. */
  private decide(
    { change, result }: TriedRecord,
    { result: now, ended }: OperationResult,
    dns: readonly NormalDn[],
  ): Pick<DryRunVerdict, 'result' | 'isSimulated'> {
    const alone = this.untouched.attempt(change).result;
    const isGuess = now !== result && !!ended && this.mayLackEntry(ended);
    if (alone === result && !isGuess && !(now instanceof Unknown))
      return { result: now, isSimulated: now !== result };
    const mayDiffer =
      ABOUT_ENTRIES.has(result) && dns.some((dn) => this.isAffected(dn, change.kind === 'delete'));
    return mayDiffer ? { result: undefined, isSimulated: true } : { result, isSimulated: false };
  }

  /** Whether an overlay may have refused because it looked for an entry that was not read. */
  private mayLackEntry({ refusedBy, span }: OperationEnded): boolean {
    if (refusedBy !== 'constraint') return refusedBy === 'memberof';
    return !!span && /\s(?:uri|set)\s/i.test(this.current.server.config.textOf(span));
  }

  private isAffected(dn: NormalDn, needsLeaf: boolean): boolean {
    for (let at = dn; at !== ROOT_DN; at = parentDn(at)) if (this.written.has(at)) return true;
    return needsLeaf && this.withChildrenWritten.has(dn);
  }

  private noteWritten(dns: readonly NormalDn[], isKnown: boolean): void {
    for (const dn of dns) {
      this.written.add(dn);
      this.withChildrenWritten.add(parentDn(dn));
      if (!isKnown) this.current.server.doubt(dn, UNSEEN);
    }
  }
}

/** Yields the share that is done. `hasConfig` is false for a configuration from `configWithSchema`. */
export async function* judgeInOrder(
  tried: readonly TriedRecord[],
  file: SourceFile,
  server: { readonly config: Config; readonly hasConfig: boolean; readonly reader: LiveReader },
): AsyncGenerator<number, DryRunVerdict[]> {
  const { config, hasConfig, reader } = server;
  const run = new DryRun(config, yield* readTouchedEntries(tried, config.schema, reader), hasConfig, file);
  const verdicts: DryRunVerdict[] = [];
  for (const each of tried) if (verdicts.push(run.judge(each)) % RECORDS_PER_STEP === 0) yield 1;
  return verdicts;
}
