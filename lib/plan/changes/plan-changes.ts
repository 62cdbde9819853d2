import type { CheckDiagnostic } from '@/lib/check/codes';
import { locateIn } from '@/lib/config/locate';
import type { SourceFile } from '@/lib/config/source';
import { describeResultCode } from '@/lib/simulator/operations/result-codes';
import { toTree } from '../model/tree';
import { planValues, refused } from '../plan';
import type { Plan, Refusal, ServerConfig, Session } from '../types';
import { applyFiles } from './apply-files';

/**
 * The plan that gives a server what ldapmodify would make of change files. Its steps are the planner's own, with
 * their guards and undo, and none is made if any record would fail.
 */
export function planChanges(server: ServerConfig, files: readonly SourceFile[], session?: Session): Plan {
  const { root, diagnostics } = applyFiles({ root: toTree(server) }, files);
  const lineOf = ({ span }: CheckDiagnostic): number =>
    locateIn(
      files.find(({ path }) => path === span.file),
      span,
    ).line;
  if (!root)
    return refused(
      server,
      diagnostics
        .filter(({ severity }) => severity === 'error')
        .map((each): Refusal => {
          const { result, message } = each;
          const answer =
            result === undefined ? '' : ` slapd would answer ${result} (${describeResultCode(result)}).`;
          return { kind: 'invalid', message: message + answer, file: each.span.file, line: lineOf(each) };
        }),
    );
  const plan = planValues(server, root.toServer(), session);
  // The review gives the lints by itself.
  const notes = diagnostics.filter(({ code }) =>
    ['undetermined-record', 'misread-record', 'unintended-change'].includes(code),
  );
  return {
    ...plan,
    warnings: [
      ...notes.map((each) => `${each.span.file}:${lineOf(each)}: ${each.message}`),
      ...plan.warnings,
    ],
  };
}
