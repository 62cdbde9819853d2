// Whether this machine's slapd would start from a text. The text never goes to slaptest, which even with -u runs
// the code of modules and echoes included files.
import { dirname } from 'node:path';
import { CODES, type CheckDiagnostic } from '@/lib/check/codes';
import { runLints } from '@/lib/check/lint';
import { failsAtStart } from '@/lib/check/rules/databases/fails-at-start';
import type { PlacedDiagnostic } from '@/lib/check/report';
import { loadConfigFromFiles } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import type { Refusal } from '@/lib/plan/types';
import { findSlapd, tlsLibraryOf } from '@/lib/slapd/sandbox/installation';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { loadFromDisk, type OpenedFile, unreadIncludes, wayTo } from './includes';
import type { Machine, Obstacle } from './machine';
import { moduleObstacles } from './modules';
import { pathObstacles } from './paths';
import { diagnosticsOf } from '../review/findings';

const MOST_NAMED = 5;

export interface StartVerdict {
  /** The workspace's own files, as the installed release reads them. */
  readonly config: Config;
  readonly diagnostics: readonly PlacedDiagnostic[];
  readonly refusals: readonly Refusal[];
  readonly warnings: readonly string[];
}

interface OnDisk {
  /** The main one first. */
  readonly files: readonly OpenedFile[];
  readonly known: Snapshot;
}

/** An obstacle in a form that may be shown. */
interface Finding extends Omit<Obstacle, 'span'> {
  readonly file: string;
  readonly line: number;
  /** The same for the same obstacle in another version of the text. It is never shown. */
  readonly identity: string;
  /** The workspace's own release refuses it too, on any machine. */
  readonly isInvalid: boolean;
}

const load = ({ files, mainPath, release }: Snapshot): Config =>
  loadConfigFromFiles(files, mainPath, release);
const placeOf = ({ code, span }: CheckDiagnostic): string => `${code} ${span.start} ${span.file}`;

function errorsOf(config: Config): CheckDiagnostic[] {
  return [
    ...config.diagnostics.filter(({ severity }) => severity === 'error'),
    ...runLints([failsAtStart], config),
  ];
}

function findingsIn(machine: Machine, { files }: OnDisk, snapshot: Snapshot, own: Config): Finding[] {
  const config = loadFromDisk(machine, files, { ...snapshot, release: own.release });
  const invalid = new Set(errorsOf(own.release === snapshot.release ? own : load(snapshot)).map(placeOf));
  // Only the workspace's own messages are sure to quote nothing from another file.
  const messages = new Map(
    [...own.diagnostics, ...runLints([failsAtStart], own)].map((each) => [placeOf(each), each.message]),
  );
  const finding = ({ kind, span, message }: Obstacle, shown = message, isInvalid = false): Finding => {
    const include = wayTo(span, config, snapshot)?.directive;
    const { file, line } = config.locate(include?.span ?? span);
    const path = include?.args[0]?.value ?? '';
    const what = kind === 'fault' ? 'has a line that slapd cannot start from' : 'cannot be checked in full';
    const outside = `\`${path}\` ${what}. It is outside the workspace, so it is not shown here.`;
    return { kind, file, line, isInvalid, identity: message, message: include ? outside : shown };
  };
  const errors = errorsOf(config).map((error) => {
    const unquoted = `slapd refuses this once it has read the included files. ${CODES[error.code].title}.`;
    const place = placeOf(error);
    return finding({ ...error, kind: 'fault' }, messages.get(place) ?? unquoted, invalid.has(place));
  });
  const obstacles = [pathObstacles, unreadIncludes, moduleObstacles].flatMap((find) => find(machine, config));
  return [...errors, ...obstacles.map((obstacle) => finding(obstacle))];
}

function distinct(findings: readonly Finding[]): Finding[] {
  return [...new Map(findings.map((each) => [`${each.file} ${each.line} ${each.message}`, each])).values()];
}

function listed(findings: readonly Finding[], opening = ''): string[] {
  const messages = [...new Set(findings.map(({ message }) => message))];
  const more = messages.length > MOST_NAMED ? [`There are ${messages.length - MOST_NAMED} more.`] : [];
  return messages.length > 0 ? [opening + [...messages.slice(0, MOST_NAMED), ...more].join(' ')] : [];
}

function notesOnSlapd({ slapd }: Machine, { release }: Snapshot): string[] {
  if (!slapd)
    return [
      `No slapd is installed here, so the console could not check that it is OpenLDAP ${release}, nor that it has the modules, backends and overlays of this text.`,
    ];
  if (slapd.release === release) return [];
  const judge = slapd.release
    ? 'The text is checked for the installed one.'
    : 'The text is checked for the target.';
  return [
    `The workspace targets OpenLDAP ${release}, but \`${slapd.program}\` is slapd ${slapd.version}. ${judge}`,
  ];
}

export async function judgeStart(disk: OnDisk, snapshot: Snapshot): Promise<StartVerdict> {
  const slapd = await findSlapd();
  const release = slapd?.release ?? snapshot.release;
  const config = load({ ...snapshot, release });
  const usesTls = config.statements.some(({ entry }) => entry?.name.startsWith('TLS'));
  const tlsLibrary = slapd && usesTls ? await tlsLibraryOf(slapd) : undefined;
  const machine = { slapd, tlsLibrary, folder: dirname(disk.files[0]?.hostPath ?? '') };
  const findings = distinct(findingsIn(machine, disk, snapshot, config));
  // slapd may see other paths than the console does, or be another slapd. What it lives with now stops no write.
  const before =
    findings.length > 0 ? findingsIn(machine, disk, disk.known, load({ ...disk.known, release })) : [];
  const known = new Set(before.map(({ identity }) => identity));
  const isNew = ({ identity, isInvalid }: Finding): boolean => isInvalid || !known.has(identity);
  const ofKind = (kind: Finding['kind']): Finding[] => findings.filter((each) => each.kind === kind);
  return {
    config,
    diagnostics: diagnosticsOf(config),
    refusals: ofKind('fault')
      .filter(isNew)
      .map(({ message, file, line, isInvalid }) => ({
        kind: isInvalid ? 'invalid' : 'would-not-start',
        ...{ message, file, line },
      })),
    warnings: [
      ...notesOnSlapd(machine, snapshot),
      ...listed(
        ofKind('fault').filter((each) => !isNew(each)),
        'As the console sees this machine, slapd starts neither from this text nor from the one on disk. ',
      ),
      ...listed(ofKind('unchecked')),
      ...listed(ofKind('caution').filter(isNew)),
    ],
  };
}
