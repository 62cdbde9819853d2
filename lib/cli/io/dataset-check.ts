import { finish } from '@/lib/base/steps';
import type { CheckDiagnostic } from '@/lib/check/codes';
import { datasetFindingsInSteps } from '@/lib/check/data/dataset-findings';
import type { Config } from '@/lib/config/model/types';
import { type SourceFile, sourceFromText } from '@/lib/config/source';
import { RecordChecker } from '@/lib/plan/changes/check-records';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { printable, printMessage } from '../output/terminal';
import { parseDataset, readText } from './read-dataset';

export async function readDatasetFile(path: string): Promise<SourceFile> {
  return sourceFromText(path, await readText(path));
}

/** Which entries of a dataset would not load under a configuration, and which would disappoint. */
export function checkDataset(config: Config, file: SourceFile, isSeed = false): CheckDiagnostic[] {
  if (whySlapdRefuses(config) || config.piece) {
    printMessage(printable(`${file.path} is not checked: that needs a whole configuration without errors.`));
    return [];
  }
  // A seed is written for ldapadd, so its order counts, and the databases are empty.
  if (isSeed) return new RecordChecker(config).check(file);
  // The findings name each unknown attribute and class themselves.
  const dataset = parseDataset(file.path, file.text, config.schema, { isSchemaGuessed: true });
  const { findings } = finish(datasetFindingsInSteps(config, dataset, file));
  return findings.map((finding) => ({ ...finding, message: `${finding.dn}: ${finding.message}` }));
}
