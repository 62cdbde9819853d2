import type { Plan, StepFlag } from '@/lib/plan/types';
import { printable, printMessage } from './terminal';

const FLAG_LABELS: Readonly<Record<StepFlag, string>> = {
  harmful: 'MAY DO HARM',
  irreversible: 'cannot be undone',
  restart: 'needs a restart',
  'restart-to-undo': 'undoing needs a restart',
  reindex: 'reindexes',
  'may-stall': 'may stall clients',
  'reload-data': 'existing data needs reloading',
  access: 'access',
  security: 'security',
  tls: 'TLS',
};

/** Prints a summary of the plan, without secrets, on standard error. */
export function printPlanSummary({ steps, refusals, leftovers, warnings }: Plan): void {
  const lines = [
    ...steps.flatMap(({ summary, details, flags }, at) => [
      `${at + 1}. ${summary}${flags.length > 0 ? ` [${flags.map((flag) => FLAG_LABELS[flag]).join(', ')}]` : ''}`,
      ...details.map((line) => `     ${line}`),
    ]),
    ...leftovers.map((text) => `note: ${text}`),
    ...warnings.map((text) => `warning: ${text}`),
    ...refusals.map(
      ({ message, file, line }) => `${file === undefined ? '' : `${file}:${line}: `}refused: ${message}`,
    ),
  ];
  if (lines.length > 0) printMessage(printable(lines.join('\n')));
}
