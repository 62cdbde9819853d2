// Applies change files to cn=config, all or nothing.
import type { CheckDiagnostic } from '@/lib/check/codes';
import { detectFormat } from '@/lib/config/format';
import type { SourceFile } from '@/lib/config/source';
import { findMaskedText } from '@/lib/config/stand-ins';
import { readAsLdapmodify } from '@/lib/ldap/ldif/ldapmodify';
import type { ConfigNode } from '../model/tree';
import { isForConfig, sendFile } from './check-records';
import type { StartingState } from './config-state';
import { RunningConfig } from './running-config';

export interface AppliedFiles {
  readonly diagnostics: readonly CheckDiagnostic[];
  /** Missing if any diagnostic is an error. */
  readonly root?: ConfigNode;
}

const NOT_LDIF =
  'This is no LDIF: a change starts with `dn:` and `changetype:`. Lines of slapd.conf go into the text itself, and `convert` makes an LDIF of a schema.';
const DATA_RECORD =
  'This record is not for cn=config, so it is no change to the configuration. Put entries into a file of their own, for ldapadd or Import.';

function faultOfFile(file: SourceFile): CheckDiagnostic[] {
  const { text, path, encoding } = file;
  const at = (start: number, message: string): CheckDiagnostic[] => [
    { code: 'refused-change', severity: 'error', message, span: { file: path, start, end: start } },
  ];
  const masked = findMaskedText(text)?.line;
  if (masked !== undefined)
    return at(
      text.split('\n', masked - 1).reduce((start, line) => start + line.length + 1, 0),
      'This line holds a masked secret. Type the secret itself.',
    );
  const records = [...readAsLdapmodify(text, encoding)];
  if (records.length === 0) return at(0, 'There is no record in this file.');
  return detectFormat(text) === 'slapd.conf' && !records.some(isForConfig) && !/^\s*dn/im.test(text)
    ? at(0, NOT_LDIF)
    : [];
}

/**
 * A record that ldapmodify would skip, or that cannot be judged, is an error here, since the result would lack it.
 * A record for the data is one too, unless `skipsData`.
 */
export function applyFiles(
  start: StartingState,
  files: readonly SourceFile[],
  { skipsData = false } = {},
): AppliedFiles {
  const running = new RunningConfig(start);
  const diagnostics = files.flatMap((file) => {
    const faults = faultOfFile(file);
    if (faults.length > 0) return faults;
    const found = sendFile(
      () => running,
      file,
      ({ start: from }) => [
        {
          ...{ code: 'refused-change', severity: skipsData ? 'warning' : 'error' },
          message: skipsData ? `${DATA_RECORD} It is left out.` : DATA_RECORD,
          span: { file: file.path, start: from, end: from },
        } as const,
      ],
    );
    const isLeftOut = (each: CheckDiagnostic): boolean =>
      each.code === 'skipped-record' ||
      (each.code === 'undetermined-record' && !running.assumptions.has(each));
    return found.map((each): CheckDiagnostic => (isLeftOut(each) ? { ...each, severity: 'error' } : each));
  });
  return diagnostics.some(({ severity }) => severity === 'error')
    ? { diagnostics }
    : { diagnostics, root: running.state.root };
}
