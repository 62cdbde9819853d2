import { writeFileSync } from 'node:fs';
import { plural } from '@/lib/base/plural';
import { applyFixes, safeFixes } from '@/lib/check/fix';
import { type FileReport, toSarif } from '@/lib/check/report';
import { sourceToBytes } from '@/lib/config/source';
import { version } from '@/package.json';
import { CliFailure, EXIT_COULD_NOT_RUN, EXIT_NO } from '../failure';
import { STANDARD_INPUT } from '../io/read-input';
import { formatDiagnostic } from '../output/diagnostics-text';
import { colors, print, printable, printMessage } from '../output/terminal';
import { type CheckedFile, type WithOptions, FileChecker } from './check-file';

export interface CheckOptions extends WithOptions {
  readonly format: 'text' | 'json' | 'sarif';
  readonly strict?: boolean;
  readonly fix?: boolean;
}

// One fix can uncover the next, as when a rule holds several comments.
const MAX_FIX_ROUNDS = 50;

function fixInPlace(checked: CheckedFile): void {
  for (let round = 0; round < MAX_FIX_ROUNDS; round++) {
    const { files, diagnostics } = checked.check();
    const fixes = safeFixes(diagnostics);
    if (fixes.length === 0) return;
    for (const file of applyFixes(files, fixes)) {
      writeFileSync(file.path, sourceToBytes(file));
      checked.replace(file);
    }
    for (const { title, edits, saveAsUtf8 } of fixes)
      printMessage(printable(`Fixed ${edits[0]?.span.file ?? saveAsUtf8}: ${title}`));
  }
}

async function checkOne(path: string, checker: FileChecker, { fix }: CheckOptions): Promise<FileReport> {
  if (fix && path === STANDARD_INPUT)
    throw new CliFailure('--fix needs a file to write to, not standard input');
  const checked = await checker.open(path);
  if (fix) fixInPlace(checked);
  return checked.check().report();
}

function formatText({ path, diagnostics }: FileReport): string {
  const total = (severity: string): string => {
    const count = diagnostics.filter((each) => each.severity === severity).length;
    // Scripts read this line, so its numbers have no thousands separator.
    return `${count} ${plural(count, severity)}`;
  };
  const summary = `${printable(path)}: ${total('error')}, ${total('warning')}`;
  return [...diagnostics.map((each) => formatDiagnostic(each, colors)), summary, ''].join('\n');
}

export async function checkConfigs(paths: readonly string[], options: CheckOptions): Promise<void> {
  if (options.fix && options.inOrder) throw new CliFailure('Give either --fix or --in-order.');
  const checker = await FileChecker.create(paths, options);
  const reports: FileReport[] = [];
  for (const path of paths) {
    try {
      reports.push(await checkOne(path, checker, options));
    } catch (error) {
      // One unreadable file does not keep the others from being checked.
      if (!(error instanceof CliFailure) || paths.length === 1) throw error;
      printMessage(`slapd-console: ${printable(error.message)}`);
    }
  }
  if (options.format === 'text') await print(reports.map(formatText).join(''));
  else
    await print(
      `${JSON.stringify(options.format === 'json' ? { files: reports } : toSarif(reports, version))}\n`,
    );
  const failing = options.strict ? ['error', 'warning'] : ['error'];
  if (reports.length < paths.length) process.exitCode = EXIT_COULD_NOT_RUN;
  else if (reports.some(({ diagnostics }) => diagnostics.some(({ severity }) => failing.includes(severity))))
    process.exitCode = EXIT_NO;
}
