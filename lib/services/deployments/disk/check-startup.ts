// Whether this machine's slapd would start from a text. The text never goes to slaptest, which even with -u runs
// the code of modules and echoes included files.
import { dirname } from 'node:path';
import { CODES, type CheckDiagnostic } from '@/lib/check/codes';
import { runLints } from '@/lib/check/lint';
import type { PlacedDiagnostic } from '@/lib/check/report';
import { failsAtStart } from '@/lib/check/rules/databases/fails-at-start';
import type { Config } from '@/lib/config/model/types';
import { whyNotWhole } from '@/lib/config/pieces/not-whole';
import type { Refusal } from '@/lib/plan/types';
import { findSlapd, tlsLibraryOf } from '@/lib/slapd/sandbox/installation';
import { loadSnapshot } from '@/lib/workspace/load-snapshot';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { errorsAndWarningsOf } from '../review/diagnostics';
import { loadFromDisk, type OpenedFile, includeProblems, includeLeadingTo } from './includes';
import type { Machine, StartupProblem } from './machine';
import { moduleProblems } from './modules';
import { pathProblems } from './paths';

const MAX_NAMED = 5;

export interface StartupCheck {
  /** The workspace's own files, as the installed release reads them. */
  readonly config: Config;
  readonly diagnostics: readonly PlacedDiagnostic[];
  readonly refusals: readonly Refusal[];
  readonly warnings: readonly string[];
}

interface OnDisk {
  /** The main file comes first. */
  readonly files: readonly OpenedFile[];
  readonly known: Snapshot;
}

/** A problem with a message that is safe to show. */
interface ShownProblem extends Omit<StartupProblem, 'span'> {
  readonly file: string;
  readonly line: number;
  /** Identifies the problem across versions of the text. It is never shown. */
  readonly identity: string;
  /** The workspace's own release refuses it too, on any machine. */
  readonly isInvalid: boolean;
}

const locationKey = ({ code, span }: CheckDiagnostic): string => `${code} ${span.start} ${span.file}`;

function errorsOf(config: Config): CheckDiagnostic[] {
  return [
    ...config.diagnostics.filter(({ severity }) => severity === 'error'),
    ...runLints([failsAtStart], config),
  ];
}

function problemsIn(machine: Machine, { files }: OnDisk, snapshot: Snapshot, own: Config): ShownProblem[] {
  const config = loadFromDisk(machine, files, { ...snapshot, release: own.release });
  const invalid = new Set(
    errorsOf(own.release === snapshot.release ? own : loadSnapshot(snapshot)).map(locationKey),
  );
  // Only the workspace's own messages are sure to quote nothing from another file.
  const messages = new Map(
    [...own.diagnostics, ...runLints([failsAtStart], own)].map((each) => [locationKey(each), each.message]),
  );
  const toShown = (
    { kind, span, message }: StartupProblem,
    shown = message,
    isInvalid = false,
  ): ShownProblem => {
    const include = includeLeadingTo(span, config, snapshot)?.directive;
    const { file, line } = config.locate(include?.span ?? span);
    const path = include?.args[0]?.value ?? '';
    const what = kind === 'fault' ? 'has a line that slapd cannot start from' : 'cannot be checked in full';
    const outside = `\`${path}\` ${what}. It is outside the workspace, so it is not shown here.`;
    return { kind, file, line, isInvalid, identity: message, message: include ? outside : shown };
  };
  const errors = errorsOf(config).map((error) => {
    const unquoted = `slapd refuses this once it has read the included files. ${CODES[error.code].title}.`;
    const place = locationKey(error);
    return toShown({ ...error, kind: 'fault' }, messages.get(place) ?? unquoted, invalid.has(place));
  });
  const hostProblems = [pathProblems, includeProblems, moduleProblems].flatMap((find) =>
    find(machine, config),
  );
  return [...errors, ...hostProblems.map((problem) => toShown(problem))];
}

function distinct(problems: readonly ShownProblem[]): ShownProblem[] {
  return [...new Map(problems.map((each) => [`${each.file} ${each.line} ${each.message}`, each])).values()];
}

function asWarning(problems: readonly ShownProblem[], opening = ''): string[] {
  const messages = [...new Set(problems.map(({ message }) => message))];
  const more = messages.length > MAX_NAMED ? [`There are ${messages.length - MAX_NAMED} more.`] : [];
  return messages.length > 0 ? [opening + [...messages.slice(0, MAX_NAMED), ...more].join(' ')] : [];
}

function notesOnSlapd({ slapd }: Machine, { release }: Snapshot): string[] {
  if (!slapd)
    return [
      `No slapd is installed here, so the console could not check that it is OpenLDAP ${release}, nor that it has the modules, backends and overlays of this text.`,
    ];
  if (slapd.release === release) return [];
  const checkedFor = slapd.release
    ? 'The text is checked for the installed one.'
    : 'The text is checked for the target.';
  return [
    `The workspace targets OpenLDAP ${release}, but \`${slapd.program}\` is slapd ${slapd.version}. ${checkedFor}`,
  ];
}

export async function checkStartup(disk: OnDisk, snapshot: Snapshot): Promise<StartupCheck> {
  const slapd = await findSlapd();
  const release = slapd?.release ?? snapshot.release;
  const config = loadSnapshot({ ...snapshot, release });
  // A file that was opened as a piece, such as a file of rules, may be written as one.
  if (config.piece && config.piece !== loadSnapshot(disk.known).piece) {
    const refusals = [{ kind: 'invalid', message: whyNotWhole(config.piece) } as const];
    return { config, diagnostics: [], refusals, warnings: [] };
  }
  const usesTls = config.statements.some(({ entry }) => entry?.name.startsWith('TLS'));
  const tlsLibrary = slapd && usesTls ? await tlsLibraryOf(slapd) : undefined;
  const machine = { slapd, tlsLibrary, folder: dirname(disk.files[0]?.hostPath ?? '') };
  const problems = distinct(problemsIn(machine, disk, snapshot, config));
  // slapd may see other paths than the console does, or be another build. So a problem that exists already does not
  // block a write.
  const before =
    problems.length > 0
      ? problemsIn(machine, disk, disk.known, loadSnapshot({ ...disk.known, release }))
      : [];
  const known = new Set(before.map(({ identity }) => identity));
  const isNew = ({ identity, isInvalid }: ShownProblem): boolean => isInvalid || !known.has(identity);
  const ofKind = (kind: ShownProblem['kind']): ShownProblem[] =>
    problems.filter((each) => each.kind === kind);
  return {
    config,
    diagnostics: errorsAndWarningsOf(config),
    refusals: ofKind('fault')
      .filter(isNew)
      .map(({ message, file, line, isInvalid }) => ({
        kind: isInvalid ? 'invalid' : 'would-not-start',
        ...{ message, file, line },
      })),
    warnings: [
      ...notesOnSlapd(machine, snapshot),
      ...asWarning(
        ofKind('fault').filter((each) => !isNew(each)),
        'As the console sees this machine, slapd starts neither from this text nor from the one on disk. ',
      ),
      ...asWarning(ofKind('unchecked')),
      ...asWarning(ofKind('caution').filter(isNew)),
    ],
  };
}
