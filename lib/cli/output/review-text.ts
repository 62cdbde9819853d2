import { impactAsText } from '@/lib/analysis/impact/report';
import { changedValues } from '@/lib/plan/model/compare';
import type { Difference } from '@/lib/plan/types';
import type { ReviewedPlan } from '@/lib/services/deployments/review/review';
import { formatDiagnostic } from './diagnostics-text';
import { printPlanSummary } from './plan-text';
import { printable, printMessage } from './terminal';

function driftLines(drift: Difference): string[] {
  const { place, setting } = drift;
  const { removed, added } = changedValues(drift);
  return [
    `  ${place}${setting ? `, ${setting}` : ''}`,
    ...removed.map((value) => `    was: ${value}`),
    ...added.map((value) => `    now: ${value}`),
  ];
}

/** Prints what the user needs to decide on a deployment: drift, warnings, plan, impact, expectations and rehearsal. */
export function printReview({ plan, review }: ReviewedPlan, mustBeConfirmed: boolean): void {
  const { drift, diagnostics, impact, expectations, rehearsal } = review;
  if (drift.length > 0) {
    printMessage('Drift: the server was changed outside the console. That state is recorded as a revision.');
    printMessage(printable(drift.flatMap(driftLines).join('\n')));
  }
  // Errors are left out here, since the plan lists them as its refusals.
  const warnings = plan.steps.length > 0 ? diagnostics.filter(({ severity }) => severity === 'warning') : [];
  for (const warning of warnings)
    printMessage('line' in warning ? formatDiagnostic(warning) : printable(`warning: ${warning.message}`));
  printPlanSummary({ ...plan, warnings: review.warnings });
  if (review.held && mustBeConfirmed) printMessage(`note: ${review.held.note}`);
  if (impact) printMessage(printable(impactAsText({ ...impact, directives: [] })).trimEnd());
  for (const { name, message } of expectations.unmet)
    printMessage(printable(`Expectation not met: ${name}: ${message}`));
  if (rehearsal) printMessage(printable(`Rehearsal ${rehearsal.state}: ${rehearsal.message}`));
}
