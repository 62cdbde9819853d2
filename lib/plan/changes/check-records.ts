// Judges an LDIF as `ldapmodify -a -c` would fare. A record for cn=config changes what the later ones meet.
import type { CheckDiagnostic } from '@/lib/check/codes';
import { DataLoad } from '@/lib/check/data/data-load';
import { refusalDiagnostic } from '@/lib/check/data/reading';
import { withFoldingCauses } from '@/lib/check/folding';
import type { Config } from '@/lib/config/model/types';
import type { SourceFile } from '@/lib/config/source';
import type { Span } from '@/lib/config/syntax/types';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { type SentRecord, readAsLdapmodify } from '@/lib/ldap/ldif/ldapmodify';
import { loadTree } from '../model/server-config';
import { aftermathOf } from './aftermath';
import type { StartingState } from './config-state';
import { isConfigDn } from './entries/find-entry';
import { RunningConfig } from './running-config';
import { startOf } from './start/starting-state';

export function isForConfig(sent: SentRecord): boolean {
  return isConfigDn(sent.refusal ? (sent.dn ?? '') : sent.change.dn);
}

function isError({ severity }: CheckDiagnostic): boolean {
  return severity === 'error';
}

/** Tries a file with other folding, from the state that its first record met. */
function foldingTrial(start: StartingState): (file: SourceFile) => CheckDiagnostic[] {
  return (file) => {
    const trial = new RunningConfig(start);
    return [...readAsLdapmodify(file.text, file.encoding)].flatMap((sent) =>
      sent.refusal ? refusalDiagnostic(sent.refusal, file) : isForConfig(sent) ? trial.send(sent, file) : [],
    );
  };
}

/** Sends a file's records for cn=config, and gives each other one to `sendData`. */
export function sendFile(
  running: () => RunningConfig,
  file: SourceFile,
  sendData: (sent: SentRecord, isReconfigured: boolean) => CheckDiagnostic[],
): CheckDiagnostic[] {
  const found: CheckDiagnostic[] = [];
  const ofConfig: CheckDiagnostic[] = [];
  let before: RunningConfig['state']['root'] | undefined;
  let lastTaken: Span | undefined;
  let isReconfigured = false;
  for (const sent of readAsLdapmodify(file.text, file.encoding)) {
    if (!isForConfig(sent) && (!sent.refusal || sent.dn !== undefined)) {
      for (const each of sendData(sent, isReconfigured)) found.push(each);
      isReconfigured = false;
    } else if (sent.refusal) found.push(refusalDiagnostic(sent.refusal, file));
    else {
      before ??= running().state.root.clone();
      const own = running().send(sent, file);
      ofConfig.push(...own);
      if (own.some(isError)) continue;
      lastTaken = { file: file.path, start: sent.record.dnLine.start, end: sent.record.dnLine.end };
      isReconfigured = true;
    }
  }
  if (!before) return found;
  const { state } = running();
  const explained = withFoldingCauses(ofConfig, [file], foldingTrial({ ...state.start, root: before }));
  const said = new Set(explained.map(({ message }) => message));
  const later = lastTaken
    ? aftermathOf(before, state, lastTaken).filter(({ message }) => !said.has(message))
    : [];
  return [...found, ...explained, ...later].sort((a, b) => a.span.start - b.span.start);
}

/** A server that runs a configuration and holds some data, as files are sent to it one after the other. */
export class RecordChecker {
  private running?: RunningConfig;
  private load?: DataLoad;

  constructor(
    private readonly config: Config,
    private readonly data?: Dataset,
    private readonly host: Pick<StartingState, 'hasModuleFile'> = {},
  ) {}

  check(file: SourceFile): CheckDiagnostic[] {
    let isStale = !!this.running;
    return sendFile(
      () => (this.running ??= new RunningConfig({ ...startOf(this.config), ...this.host })),
      file,
      (sent, isReconfigured) => {
        this.load ??= new DataLoad(this.config, this.data);
        if (this.running && (isReconfigured || isStale))
          this.load.reconfigure(loadTree(this.running.state.root).config);
        isStale = false;
        return this.load.send(sent, file);
      },
    );
  }
}
