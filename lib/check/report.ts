// Diagnostics in the forms that other programs read.
import type { Severity } from '@/lib/config/diagnostic';
import { locateIn } from '@/lib/config/locate';
import type { Config, Location } from '@/lib/config/model/types';
import type { SourceFile } from '@/lib/config/source';
import { CODES, type CheckDiagnostic, type DiagnosticCode } from './codes';

export interface PlacedDiagnostic extends Location {
  readonly severity: Severity;
  readonly code: DiagnosticCode;
  readonly message: string;
  readonly result?: number;
  /** What would mend a record of an LDIF. */
  readonly fix?: string;
}

export interface FileReport {
  readonly path: string;
  readonly ok: boolean;
  readonly diagnostics: readonly PlacedDiagnostic[];
}

export function fileReport(
  path: string,
  config: Pick<Config, 'locate'>,
  diagnostics: readonly CheckDiagnostic[],
): FileReport {
  return {
    path,
    ok: diagnostics.every(({ severity }) => severity !== 'error'),
    diagnostics: diagnostics.map(({ span, severity, code, message, result }) => ({
      ...config.locate(span),
      severity,
      code,
      message,
      ...(result !== undefined && { result }),
    })),
  };
}

/** For files of records, each diagnostic also names its fix. */
export function recordsReport(
  path: string,
  files: readonly SourceFile[],
  diagnostics: readonly CheckDiagnostic[],
): FileReport {
  const locate: Config['locate'] = (span) =>
    locateIn(
      files.find((file) => file.path === span.file),
      span,
    );
  const report = fileReport(path, { locate }, diagnostics);
  const withFix = (placed: PlacedDiagnostic, at: number): PlacedDiagnostic => {
    const fix = diagnostics[at]?.fixes?.[0]?.title;
    return fix === undefined ? placed : { ...placed, fix };
  };
  return { ...report, diagnostics: report.diagnostics.map(withFix) };
}

function toUri(path: string): string {
  const encoded = path.split('/').map(encodeURIComponent).join('/');
  return path.startsWith('/') ? `file://${encoded}` : encoded;
}

/** A SARIF 2.1.0 log. */
export function toSarif(reports: readonly FileReport[], version: string): object {
  const diagnostics = reports.flatMap((report) => report.diagnostics);
  const codes = [...new Set(diagnostics.map(({ code }) => code))];
  const rules = codes.map((id) => ({ id, shortDescription: { text: CODES[id].title } }));
  const results = diagnostics.map(
    ({ file, line, column, endLine, endColumn, severity, code, message, result }) => ({
      ruleId: code,
      ruleIndex: codes.indexOf(code),
      level: severity === 'info' ? 'note' : severity,
      message: { text: message },
      ...(result !== undefined && { properties: { result } }),
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: toUri(file) },
            region: { startLine: line, startColumn: column, endLine, endColumn },
          },
        },
      ],
    }),
  );
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      { tool: { driver: { name: 'slapd-console', version, rules } }, columnKind: 'utf16CodeUnits', results },
    ],
  };
}
