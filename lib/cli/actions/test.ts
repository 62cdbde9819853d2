import { type ExpectationResult, runExpectations } from '@/lib/analysis/expectations/run';
import { finish } from '@/lib/base/steps';
import { createSimulator } from '@/lib/simulator/simulator';
import { CliFailure, EXIT_NO } from '../failure';
import { type SimulationOptions, readConfigAndData } from '../io/read-dataset';
import { readExpectationsFile } from '../io/read-expectations';
import { colors, print, printable } from '../output/terminal';

export interface TestOptions extends SimulationOptions {
  readonly format: 'text' | 'junit';
}

const LABELS = {
  passed: colors.green('PASS'),
  failed: colors.red('FAIL'),
  undetermined: colors.yellow('UNDETERMINED'),
};

function count(results: readonly ExpectationResult[], status: ExpectationResult['status']): number {
  return results.filter((result) => result.status === status).length;
}

function explanation({ message, blame }: ExpectationResult): string {
  return blame ? `${blame.file}:${blame.line}: ${message}` : message;
}

function oneLine(text: string): string {
  return text.trim().replaceAll('\n', ' ');
}

function asText(path: string, results: readonly ExpectationResult[]): string {
  const lines = results.map((result) => {
    const details =
      result.status === 'passed' ? '' : ` (${path}:${result.line})\n    ${oneLine(explanation(result))}`;
    return `${LABELS[result.status]} ${printable(oneLine(result.name) + details)}\n`;
  });
  return `${lines.join('')}${count(results, 'passed')} passed, ${count(results, 'failed')} failed, ${count(results, 'undetermined')} undetermined\n`;
}

/** Besides control characters. No character reference can stand for them either. */
const FORBIDDEN_IN_XML = /[\uFFFE\uFFFF\p{Surrogate}]/gu;

function xml(text: string): string {
  return printable(text)
    .replace(FORBIDDEN_IN_XML, (char) => `\\u${char.charCodeAt(0).toString(16)}`)
    .replace(/[<>&"\n\t]/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** An undetermined expectation is a failure, since a pipeline would take a skip for a pass. */
function asJunit(path: string, results: readonly ExpectationResult[]): string {
  const totals = `tests="${results.length}" failures="${results.length - count(results, 'passed')}" errors="0"`;
  const cases = results.map((result) => {
    const open = `    <testcase name="${xml(result.name)}" classname="${xml(path)}" file="${xml(path)}" line="${result.line}"`;
    if (result.status === 'passed') return `${open}/>`;
    return `${open}>\n      <failure type="${result.status}" message="${xml(result.message)}">${xml(explanation(result))}</failure>\n    </testcase>`;
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite name="${xml(path)}" ${totals}>`,
    ...cases,
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}

export async function reportTests(path: string, options: TestOptions): Promise<void> {
  const { expectations } = await readExpectationsFile(path);
  if (expectations.length === 0) throw new CliFailure(`${path} holds no expectations.`);
  const results = finish(
    runExpectations(createSimulator(...(await readConfigAndData(options))), expectations),
  );
  await print((options.format === 'junit' ? asJunit : asText)(path, results));
  if (count(results, 'passed') < results.length) process.exitCode = EXIT_NO;
}
