import type { Answer } from '@/lib/simulator/answers';
import { createSimulator } from '@/lib/simulator/simulator';
import { CliFailure, EXIT_NO } from '../failure';
import { type SimulationOptions, readConfigAndData } from '../io/read-dataset';
import { colors, print, printable } from '../output/terminal';
import { formatSteps } from '../output/trace-text';

export interface AccessOptions extends SimulationOptions {
  readonly as: string;
  readonly connection: readonly string[];
}

function connectionOf(facts: readonly string[]): Record<string, string | number> {
  return Object.fromEntries(
    facts.map((fact) => {
      const [, name, value = ''] = /^(\w+)=(.*)$/s.exec(fact) ?? [];
      if (!name) throw new CliFailure(`--connection takes NAME=VALUE, not "${fact}".`);
      return [name, name.endsWith('ssf') ? Number(value) : value];
    }),
  );
}

function formatAnswer(label: string, answer: Answer): string {
  const verdict = !('allowed' in answer)
    ? colors.yellow('UNDETERMINED')
    : answer.allowed
      ? colors.green('ALLOWED')
      : colors.red('DENIED');
  const obstacles = ('obstacles' in answer && answer.obstacles?.map((obstacle) => `But: ${obstacle}`)) || [];
  const hints = answer.hints?.map(({ text }) => text) ?? [];
  const notes = [answer.summary ?? '', ...obstacles, ...hints, ...(answer.assumptions ?? [])].map(
    (note) => `  ${printable(note)}\n`,
  );
  return `${colors.bold(printable(label))}: ${verdict}\n${notes.join('')}\n${formatSteps(answer.trace ?? [], '  ')}`;
}

export async function printAccess(
  entry: string,
  checks: readonly string[],
  options: AccessOptions,
): Promise<void> {
  const connection = connectionOf(options.connection);
  const simulator = createSimulator(...(await readConfigAndData(options)));
  const answers = (checks.length > 0 ? checks : ['entry']).map((check) => {
    const [, attribute = '', level = 'read', value] = /^([^/:]*)(?:\/([^:]*))?(?::(.*))?$/s.exec(check) ?? [];
    const question: unknown = {
      kind: 'access',
      as: options.as,
      entry,
      attribute,
      level: level.toLowerCase(),
      value,
      connection,
    };
    return { label: `${attribute}/${level}`, answer: simulator.answer(question) };
  });
  await print(answers.map(({ label, answer }) => formatAnswer(label, answer)).join('\n'));
  if (!answers.every(({ answer }) => 'allowed' in answer && answer.allowed)) process.exitCode = EXIT_NO;
}
