// Change files for a workspace's draft: pasting one into it, and getting its own change as one.
import { applyFixes } from '@/lib/check/fix';
import { type PlacedDiagnostic, recordsReport } from '@/lib/check/report';
import type { Config } from '@/lib/config/model/types';
import { sourceFromText } from '@/lib/config/source';
import { HIDDEN_VALUE, MASK } from '@/lib/config/stand-ins';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { loadSnapshot } from '@/lib/workspace/load-snapshot';
import { type Snapshot, withFiles, withoutFile } from '@/lib/workspace/snapshot';
import { type ChangeFile, changeFileBetween } from './change-file';
import { patchConfig } from './patch/patch';

export interface PastedProblem extends PlacedDiagnostic {
  /** The pasted text with the fix made. */
  readonly fixedText?: string;
}

export interface PastedChange {
  readonly problems: readonly PastedProblem[];
  /** The draft with the change. Missing if a record would fail. */
  readonly draft?: Snapshot;
  readonly losesComments?: boolean;
}

const PASTED = 'change.ldif';

function loadWhole(snapshot: Snapshot, name: string): Config {
  const config = loadSnapshot(snapshot);
  if (config.piece)
    throw new Error(`${name} is only a piece of a configuration, so it cannot stand for a server.`);
  const refusal = whySlapdRefuses(config);
  if (refusal) throw new Error(`${name} has an error, which must be mended first. ${refusal}`);
  return config;
}

export function pasteChange(draft: Snapshot, text: string): PastedChange {
  const file = sourceFromText(PASTED, text);
  const { diagnostics, result } = patchConfig(loadWhole(draft, 'The draft'), [file], {
    reload: (files) => loadSnapshot(withFiles(draft, files)),
    asText: true,
  });
  const problems = recordsReport(PASTED, [file], diagnostics).diagnostics.map((placed, at) => ({
    ...placed,
    fixedText: applyFixes([file], diagnostics[at]?.fixes?.slice(0, 1) ?? [])[0]?.text,
  }));
  if (!result) return { problems };
  // The files of a slapd.d are read because they are there, so those that the main file now holds must go.
  const gone = result.absorbed.filter((path) => path.startsWith(`${draft.mainPath.replace(/\.ldif$/, '')}/`));
  const { losesComments } = result;
  return { problems, losesComments, draft: gone.reduce(withoutFile, withFiles(draft, result.files)) };
}

/** No plan is made from a text with a viewer's stand-ins, so they get other names meanwhile. */
const DISGUISES = [
  [MASK, 'a-masked-secret'],
  [HIDDEN_VALUE, 'a-masked-value'],
] as const;

function disguised(snapshot: Snapshot): Snapshot {
  const disguise = (text: string): string =>
    DISGUISES.reduce((all, [from, to]) => all.replaceAll(from, to), text);
  return { ...snapshot, files: snapshot.files.map((file) => ({ ...file, text: disguise(file.text) })) };
}

/** `isMasked`: both are a viewer's copies, with stand-ins for the secrets. */
export function draftAsChangeFile(base: Snapshot, draft: Snapshot, isMasked: boolean): ChangeFile {
  const [before, after] = isMasked ? [disguised(base), disguised(draft)] : [base, draft];
  const made = changeFileBetween(
    loadWhole({ ...before, release: after.release }, 'The saved revision'),
    loadWhole(after, 'The draft'),
  );
  if (!isMasked || !DISGUISES.some(([, disguise]) => made.ldif.includes(disguise))) return made;
  throw new Error(
    'This change would write a secret that is hidden from viewers, and so destroy it. Ask an editor for the LDIF.',
  );
}
