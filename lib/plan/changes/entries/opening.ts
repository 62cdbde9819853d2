// What slapd finds as it opens a new database or overlay, after it has read the settings.
import { runLints } from '@/lib/check/lint';
import { failsAtStart } from '@/lib/check/rules/databases/fails-at-start';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ConfigState } from '../config-state';
import type { ConfigRequest } from '../request';

export function checkOpening({ reader }: ConfigState, request: ConfigRequest): void {
  const fault = runLints([failsAtStart], reader.config).find(({ span }) => span.file === request.file.path);
  if (fault)
    request.refuse(
      RESULT.other,
      request.record.dnLine,
      fault.message.replace('slapd will not start', 'slapd cannot open this entry'),
    );
}
