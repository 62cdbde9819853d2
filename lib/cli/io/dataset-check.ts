import { finish } from '@/lib/base/steps';
import type { CheckDiagnostic } from '@/lib/check/codes';
import { datasetFindingsInSteps } from '@/lib/check/data/dataset-findings';
import type { Config } from '@/lib/config/model/types';
import { type SourceFile, sourceFromText } from '@/lib/config/source';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { printable, printMessage } from '../output/terminal';
import { parseDataset, readText } from './read-dataset';

export async function readDatasetFile(path: string): Promise<SourceFile> {
  return sourceFromText(path, await readText(path));
}

/** Which entries of a dataset would not load under a configuration, and which would disappoint. */
export function checkDataset(config: Config, file: SourceFile): CheckDiagnostic[] {
  if (whySlapdRefuses(config) || config.piece) {
    printMessage(printable(`${file.path} is not checked: that needs a whole configuration without errors.`));
    return [];
  }
  // The findings name each unknown attribute and class themselves.
  const dataset = parseDataset(file.path, file.text, config.schema, { isSchemaGuessed: true });
  const { findings } = finish(datasetFindingsInSteps(config, dataset, file));
  return findings.map((finding) => ({ ...finding, message: `${finding.dn}: ${finding.message}` }));
}
