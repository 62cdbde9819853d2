// The findings of the data check for a dataset, which may be an export: its order and its operational attributes are no fault.
import { countOf } from '@/lib/base/plural';
import { scaled } from '@/lib/base/steps';
import type { Config } from '@/lib/config/model/types';
import type { SourceFile } from '@/lib/config/source';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { readLdif } from '@/lib/ldap/ldif/read';
import { SimulatedServer } from '@/lib/simulator/simulated-server';
import { computedValuesIn, withoutComputedValues } from '@/lib/simulator/stored/stored-dataset';
import { loadFaultsInSteps } from '@/lib/simulator/stored/unloadable';
import type { CheckDiagnostic } from '../codes';
import { looseDn } from './data-load';
import { failureDiagnostic } from './failure';
import { StrictReading } from './strict-reading';
import { ValueWarnings } from './value-warnings';

const RECORDS_PER_STEP = 2000;
const LOADING_SHARE = 0.6;

interface DatasetFinding extends CheckDiagnostic {
  readonly dn: string;
  readonly dnLine: number;
}

export interface DatasetFindings {
  /** In the order of the file. */
  readonly findings: readonly DatasetFinding[];
  /** The entries that would not load, those below a failing one included, by the line of their DN. */
  readonly lostLines: ReadonlySet<number>;
}

/** `exported` is `file`, read with the schema of `config`. */
export function* datasetFindingsInSteps(
  config: Config,
  exported: Dataset,
  file: SourceFile,
): Generator<number, DatasetFindings> {
  const dataset = withoutComputedValues(exported, computedValuesIn(exported, config));
  const { outcomes, lost } = yield* scaled(loadFaultsInSteps(config, dataset), 0, LOADING_SHARE);
  const server = new SimulatedServer(config, dataset);
  const warnings = new ValueWarnings(server, { knowsModules: true, knowsEntries: true });
  const findings: DatasetFinding[] = [];
  const strict = new StrictReading(file);
  const unreadable: NormalDn[] = [];
  const dnLines = new Map<NormalDn, number>();
  let count = 0;
  for (const record of readLdif(file.text, { problem: () => undefined })) {
    if (++count % RECORDS_PER_STEP === 0)
      yield LOADING_SHARE + ((1 - LOADING_SHARE) * record.end) / file.text.length;
    const dn = looseDn(record.dn, config.schema);
    const entry = dn === undefined ? undefined : dataset.get(dn);
    if (!entry) continue;
    dnLines.set(entry.normalDn, record.dnLine.line);
    const about = { dn: entry.dn, dnLine: record.dnLine.line };
    const reading = strict.of(record);
    for (const slip of reading.findings) findings.push({ ...slip, ...about });
    if (reading.isLost) {
      unreadable.push(entry.normalDn);
      continue;
    }
    const outcome = outcomes.get(entry.normalDn);
    if (!outcome) {
      for (const warning of warnings.of(record, file, entry, true)) findings.push({ ...warning, ...about });
      continue;
    }
    const found = failureDiagnostic({ server, file, record, dn, isAdd: true }, outcome);
    const below = found.severity === 'error' ? dataset.count(entry.normalDn, 'children') : 0;
    const message = [
      found.message,
      outcome.ended?.refusedBy && 'Only slapadd, which passes overlays by, would load it.',
      below > 0 && `With it, ${countOf(below, 'entry', 'entries')} below it would fail.`,
    ];
    findings.push({ ...found, message: message.filter(Boolean).join(' '), ...about });
  }
  const lostUnread = unreadable.flatMap((dn) => [...dataset.walk(dn, 'sub')].map(({ normalDn }) => normalDn));
  const lostLines = [...lost, ...lostUnread].flatMap((dn) => dnLines.get(dn) ?? []);
  return { findings, lostLines: new Set(lostLines.sort((a, b) => a - b)) };
}
