// What the data check finds in the dataset, for the screens.
import { scaled } from '@/lib/base/steps';
import { datasetFindingsInSteps } from '@/lib/check/data/dataset-findings';
import type { Severity } from '@/lib/config/diagnostic';
import { locateIn } from '@/lib/config/locate';
import type { Config } from '@/lib/config/model/types';
import { sourceFromText } from '@/lib/config/source';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { whySlapdRefuses } from '@/lib/simulator/refusal';

const MAX_ROWS = 500;

export interface DatasetRow {
  readonly line: number;
  readonly dn: string;
  readonly severity: Severity;
  readonly message: string;
  readonly result?: number;
  /** The entry loads under the earlier configuration. */
  readonly isNew: boolean;
}

export interface DatasetReport {
  /** How many entries would not load. */
  readonly lost: number;
  /** How many of those load under the earlier configuration. */
  readonly newlyLost: number;
  readonly warnings: number;
  /** How many of the warnings say that an entry cannot be judged. */
  readonly undetermined: number;
  /** New errors first, then the other errors, then warnings. */
  readonly rows: readonly DatasetRow[];
  readonly rowsLeftOut: number;
}

type Side = () => { readonly config: Config; readonly dataset: Dataset };

/** Null if slapd would refuse the configuration. The earlier side is read only if an entry fails. */
export function* datasetReport(
  ldif: string,
  after: Side,
  before?: Side,
): Generator<number, DatasetReport | null> {
  const file = sourceFromText('dataset', ldif);
  const { config, dataset } = after();
  if (whySlapdRefuses(config)) return null;
  const { findings, lostLines } = yield* scaled(
    datasetFindingsInSteps(config, dataset, file),
    0,
    before ? 0.5 : 1,
  );
  const earlier = lostLines.size > 0 ? before?.() : undefined;
  const old =
    earlier && !whySlapdRefuses(earlier.config)
      ? yield* scaled(datasetFindingsInSteps(earlier.config, earlier.dataset, file), 0.5, 1)
      : undefined;
  const newlyLost = new Set(old ? [...lostLines].filter((line) => !old.lostLines.has(line)) : []);
  const rows = findings.map(({ span, dn, dnLine, severity, message, result }): DatasetRow => ({
    line: locateIn(file, span).line,
    dn,
    severity,
    message,
    result,
    isNew: severity === 'error' && newlyLost.has(dnLine),
  }));
  const rank = ({ isNew, severity }: DatasetRow): number => (isNew ? 0 : severity === 'error' ? 1 : 2);
  return {
    lost: lostLines.size,
    newlyLost: newlyLost.size,
    warnings: findings.filter(({ severity }) => severity === 'warning').length,
    undetermined: findings.filter(({ code }) => code === 'undetermined-record').length,
    rows: rows.sort((a, b) => rank(a) - rank(b)).slice(0, MAX_ROWS),
    rowsLeftOut: Math.max(rows.length - MAX_ROWS, 0),
  };
}
