import picocolors from 'picocolors';
import type { PlacedDiagnostic } from '@/lib/check/report';
import type { Config } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { printable, printMessage } from './terminal';

const PLAIN = picocolors.createColors(false);

/** In the form that compilers use, which editors and CI logs turn into links. */
export function formatDiagnostic(
  { file, line, column, severity, code, message, result, fix }: PlacedDiagnostic,
  colors = PLAIN,
): string {
  const paint = { error: colors.red, warning: colors.yellow, info: colors.blue }[severity];
  const tag = result === undefined ? code : `${code}, result ${result}`;
  return `${printable(file)}:${line}:${column}: ${paint(severity)}: ${printable(fix === undefined ? message : `${message} Fix: ${fix}.`)} ${colors.dim(`[${tag}]`)}`;
}

export function printNotes(
  config: Config,
  label: string,
  notes: readonly { span: Span; message: string }[],
): void {
  for (const { span, message } of notes)
    printMessage(printable(`${span.file}:${config.locate(span).line}: ${label}: ${message}`));
}
