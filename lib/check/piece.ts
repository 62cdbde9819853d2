// Checks a piece of a configuration: alone, for what can be known, or against the schemas of a configuration.
import { listed } from '@/lib/base/sentence';
import type { Config } from '@/lib/config/model/types';
import { type LoadedPart, loadChangeParts } from '@/lib/config/pieces/change-parts';
import { loadPieceAfter } from '@/lib/config/pieces/load-after';
import type { SourceFile } from '@/lib/config/source';
import { readAsLdapmodify } from '@/lib/ldap/ldif/ldapmodify';
import type { CheckDiagnostic, DiagnosticCode } from './codes';
import { refusalDiagnostic, withRemarks } from './data/reading';
import { findingsOf, presented } from './findings';

/** These lints judge a rule by those before it. */
const NEED_ALL_RULES: readonly DiagnosticCode[] = [
  'exposed-passwords',
  'self-escalation',
  'nobody-can-bind',
  'unreachable-mapping',
];

function findingsOfPart({ operation, config }: LoadedPart): readonly CheckDiagnostic[] {
  if (operation === 'name') return config.diagnostics;
  // An export may show an entry in part, but a change file sends it as it is.
  return findingsOf(config, operation === 'add' ? NEED_ALL_RULES : []).map((found) =>
    found.code === 'refused-entry' ? { ...found, severity: 'error' } : found,
  );
}

function assumptionNote({ files: [main], assumedSchemas = [] }: Config): CheckDiagnostic[] {
  if (!main) return [];
  const assumed =
    assumedSchemas.length > 0 ? ` Standard schemas are assumed: ${listed(assumedSchemas)}.` : '';
  const message = `This is a piece of a configuration, so it is checked for what can be known.${assumed}`;
  const start = Math.max(0, main.text.search(/^[^#\s]/m));
  const end = start + (/^[^\s:]*/.exec(main.text.slice(start))?.[0].length ?? 0);
  return [{ code: 'piece', severity: 'info', message, span: { file: main.path, start, end } }];
}

function findingsOfChanges(file: SourceFile, config: Config): CheckDiagnostic[] {
  const records = [...readAsLdapmodify(file.text, file.encoding)];
  const changes = records.flatMap((sent) => (sent.refusal ? [] : sent));
  const parts = loadChangeParts(file, changes, config.release);
  const found = parts.flatMap(findingsOfPart).sort((a, b) => b.span.start - a.span.start);
  const ofRecords = records.flatMap((sent) => {
    if (sent.refusal) return refusalDiagnostic(sent.refusal, file);
    const own = found.splice(found.findLastIndex(({ span }) => span.start > sent.end) + 1);
    return withRemarks(sent, file, own.reverse());
  });
  return [...assumptionNote(parts[0]?.config ?? config), ...ofRecords];
}

/** The findings in a piece whose server is not known, before they are silenced and sorted. */
export function findingsOfPiece(config: Config): CheckDiagnostic[] {
  const [main] = config.files;
  if (main && config.piece === 'config-changes') return findingsOfChanges(main, config);
  return [...assumptionNote(config), ...findingsOf(config)];
}

/** Checks a schema or a file of rules as if it followed all the schemas of a configuration. */
export function checkPieceWith(piece: SourceFile, config: Config): CheckDiagnostic[] {
  // A file that the configuration includes already would clash with itself.
  const included = config.files.find(({ text }) => text === piece.text);
  if (!included) {
    const loaded = loadPieceAfter(piece, config);
    return presented(loaded, findingsOf(loaded, ['nobody-can-bind']));
  }
  const isInside = (span: { file: string }): boolean => span.file === included.path;
  const moved = <T extends { span: CheckDiagnostic['span'] }>(each: T): T =>
    isInside(each.span) ? { ...each, span: { ...each.span, file: piece.path } } : each;
  return presented(config, findingsOf(config))
    .filter(({ span }) => isInside(span))
    .map(({ code, severity, message, span, fixes }) => ({
      ...moved({ code, severity, message, span }),
      ...(fixes && { fixes: fixes.map((fix) => ({ ...fix, edits: fix.edits.map(moved) })) }),
    }));
}
