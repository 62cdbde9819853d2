import { describeLines } from '@/lib/check/explain/line-ranges';
import type { Explained, Explanation } from '@/lib/check/explain/types';
import { colors, printable } from './terminal';
import { formatSteps } from './trace-text';

function formatExplanation(explanation: Explanation): string {
  const { severity, message, lines, dn, cause, possible, advice, places, path, notes } = explanation;
  const mark = severity === 'error' ? colors.red(severity) : colors.yellow(severity);
  const body = [
    ...(dn && !cause.includes(dn) ? [`Entry: ${dn}`] : []),
    cause,
    ...(possible.length > 0 ? ['Possible causes:', ...possible.map((each) => `  - ${each}`)] : []),
    ...places.flatMap(({ file, line, text, remark }) => [
      `${file}:${line}  ${text}`,
      ...(remark ? [`  ${remark}`] : []),
    ]),
    `What to do: ${advice}`,
    ...notes.map((note) => `Note: ${note}`),
    ...(path ? [`Simulated: ${path.summary}`] : []),
  ];
  const head = `${mark}: ${colors.bold(printable(message))} ${colors.dim(`(${describeLines(lines)})`)}\n`;
  return (
    head + body.map((line) => `  ${printable(line)}\n`).join('') + formatSteps(path?.trace ?? [], '    ')
  );
}

export function formatExplained({ summary, explanations, notes }: Explained): string {
  return [...explanations.map(formatExplanation), `${[summary, ...notes].join(' ')}\n`].join('\n');
}
