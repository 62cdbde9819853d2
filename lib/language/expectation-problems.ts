import { TextDocument } from 'vscode-languageserver-textdocument';
import { DiagnosticSeverity, type Location } from 'vscode-languageserver-types';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import type { YamlPlace } from '@/lib/analysis/expectations/read';
import type { SourceFile } from '@/lib/config/source';
import type { ExpectationReport } from '@/lib/explore/expectations';
import type { Problem, Problems } from './problems';

function expectationProblems(files: readonly SourceFile[], report: ExpectationReport): Problem[] {
  const textOf = (path: string): string => files.find((file) => file.path === path)?.text ?? '';
  const yaml = TextDocument.create(EXPECTATIONS_FILE, '', 0, textOf(EXPECTATIONS_FILE));
  const inYaml = ({ start, end }: Pick<YamlPlace, 'start' | 'end'>): Location => ({
    uri: EXPECTATIONS_FILE,
    range: { start: yaml.positionAt(start), end: yaml.positionAt(end) },
  });
  const wholeLine = (uri: string, number: number): Location => {
    const line = number - 1;
    const text = textOf(uri).split('\n')[line]?.trimEnd() ?? '';
    const [start, end] = [text.length - text.trimStart().length, text.length];
    return { uri, range: { start: { line, character: start }, end: { line, character: end } } };
  };
  const common = { severity: DiagnosticSeverity.Warning, fixes: [] };
  const mistakes = report.problems.map((problem) => ({
    ...common,
    ...inYaml(problem),
    code: 'invalid-expectation' as const,
    message: problem.message,
  }));
  const broken = report.results
    .filter(({ status }) => status !== 'passed')
    .map(({ name, status, message, blame, line }): Problem => {
      const own = wholeLine(EXPECTATIONS_FILE, line);
      const isFailed = status === 'failed';
      return {
        ...common,
        ...(blame ? wholeLine(blame.file, blame.line) : own),
        code: isFailed ? 'broken-expectation' : 'undetermined-expectation',
        message: `“${name}” ${isFailed ? 'no longer holds' : 'cannot be told'}. ${message}`,
        relatedInformation: blame && [{ location: own, message: 'The expectation' }],
      };
    });
  return [...mistakes, ...broken];
}

/**
 * Adds each broken expectation, at the rule that broke it, and each mistake in their file. They are warnings, since
 * slapd would accept the configuration. While it would not, no expectation can be told, and none is listed.
 */
export function withExpectationProblems(
  problems: Problems,
  files: readonly SourceFile[],
  report: ExpectationReport,
): Problems {
  const { list, total, errors, warnings } = problems;
  const added = expectationProblems(files, errors > 0 ? { ...report, results: [] } : report);
  return {
    list: list.toSpliced(errors, 0, ...added),
    total: total + added.length,
    errors,
    warnings: warnings + added.length,
  };
}
