// What a script sees of the command line. `cli` is the path of a build's bin/slapd-console.js.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { run } from '../../testing/process';

const INPUTS = fileURLToPath(new URL('inputs', import.meta.url));

const SIMULATED = '--config slapd.conf --data directory.ldif';
const JSON_COMMANDS = [
  'check slapd.conf faulty.conf --format json',
  'check faulty.conf --format sarif',
  `simulate ${SIMULATED}`,
  'diff slapd.conf changed.conf --data directory.ldif --format jsonl',
  `amavis ana@example.org ${SIMULATED} --query-filter (mail=%m) --as cn=admin,dc=example,dc=org --format json`,
];
const TEXT_COMMANDS = [
  'convert old.conf --to cn-config --target 2.4',
  'upgrade old.conf --to 2.6',
  'test expectations.yaml --config changed.conf --data directory.ldif --format junit',
];

/** The rows under a heading of `--help`, each on one line, split into its name and its description. */
function helpRows(help: string, heading: string) {
  const section = new RegExp(`^${heading}:\\n((?: .*\\n)*)`, 'm').exec(help)?.[1] ?? '';
  const rows = section.replace(/\n {3,}/g, ' ').split('\n');
  return rows.filter(Boolean).map((row) => row.trim().split(/ {2,}/));
}

/** One line for each command, flag, choice, default and environment variable, without the descriptions. */
export async function listFlags(cli: string, command: string[] = []): Promise<string[]> {
  const { stdout: help } = await run(process.execPath, [cli, ...command, '--help']);
  const lines = [/^Usage: (.*)/.exec(help)[1]];
  for (const [name, description = ''] of [...helpRows(help, 'Arguments'), ...helpRows(help, 'Options')]) {
    const flag = ['slapd-console', ...command, name].join(' ');
    const choices = /choices: ((?:"[^"]*"(?:, )?)+)/.exec(description)?.[1].match(/"[^"]*"/g) ?? [];
    const facts = description.match(/\b(default|env): [^,)]+/g) ?? [];
    lines.push(flag, ...[...choices, ...facts].map((fact) => `${flag} ${fact}`));
  }
  for (const [usage] of helpRows(help, 'Commands')) {
    const [name] = usage.split(' ');
    if (name !== 'help') lines.push(...(await listFlags(cli, [...command, name])));
  }
  return lines;
}

/** SARIF names our version and lists every rule, and both may change. So the rules are kept by their ids. */
function parseOutput(text: string) {
  return JSON.parse(text, (key, value) => {
    if (key !== 'driver') return value;
    return { name: value.name, rules: Object.fromEntries(value.rules.map((rule) => [rule.id, rule.id])) };
  });
}

/** The exit status and output of each command that prints for a program. */
export async function readOutputs(cli: string) {
  const input = readFileSync(`${INPUTS}/questions.jsonl`);
  const outputs = {};
  for (const command of [...JSON_COMMANDS, ...TEXT_COMMANDS]) {
    const { status, stdout } = await run(process.execPath, [cli, ...command.split(' ')], {
      cwd: INPUTS,
      input,
    });
    const lines = stdout.trimEnd().split('\n');
    const documents = /^simulate|jsonl$/.test(command) ? lines : [stdout];
    const output = TEXT_COMMANDS.includes(command) ? lines : documents.map(parseOutput);
    outputs[command] = { status, output };
  }
  return outputs;
}
