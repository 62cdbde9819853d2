// Answers the records for cn=config as a running slapd would, for a client that is bound as its rootdn.
import type { CheckDiagnostic } from '@/lib/check/codes';
import { withRemarks } from '@/lib/check/data/reading';
import { valueWords } from '@/lib/config/meaning/values';
import type { SourceFile } from '@/lib/config/source';
import type { SentRecord } from '@/lib/ldap/ldif/ldapmodify';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { addEntry } from './entries/add-entry';
import { ConfigState, type StartingState } from './config-state';
import { rdnsOf, requireEntry, requireUnderConfig } from './entries/find-entry';
import { modifyEntry } from './entries/modify-entry';
import { deleteEntry, renameEntry, requireDeletes } from './entries/move-entry';
import { ChangeRefused, ConfigRequest } from './request';
import { checkAttributes, requireUserAttributes } from './values/sent-values';

export type SentChange = Extract<SentRecord, { readonly change: unknown }>;

function requireWritable({ root, sources }: ConfigState, request: ConfigRequest): void {
  const { change, record } = request;
  const refuse = (message: string, result: number = RESULT.unwillingToPerform): never =>
    request.refuse(result, record.dnLine, `${message} Only an offline change lifts that.`);
  const own = root.database('config');
  const restricting = new Set(['all', 'write', change.kind, ...(change.kind === 'modrdn' ? ['rename'] : [])]);
  // The global entry and the frontend share one switch. slapd reads the frontend last, and then what is written.
  const shared = root.globalValues('olcReadOnly');
  const switches = [
    [...sources.keys()].findLast((item) => shared.includes(item)) ?? shared.at(-1),
    own?.items('olcReadOnly')[0],
  ];
  if (switches.some((item) => item?.value === 'TRUE'))
    refuse('olcReadOnly is TRUE for cn=config, so it takes no change.');
  const restricted = [...root.globalValues('olcRestrict'), ...(own?.items('olcRestrict') ?? [])]
    .flatMap(valueWords)
    .find((word) => restricting.has(word.toLowerCase()));
  if (restricted) refuse(`olcRestrict holds ${restricted} for cn=config, so it takes no such change.`);
  if (own?.get('olcSyncrepl') && own.texts('olcMultiProvider')[0] !== 'TRUE')
    refuse(
      'cn=config is a replica, by its olcSyncrepl, and takes no change without olcMultiProvider.',
      own.get('olcUpdateRef') || root.get('olcReferral') ? RESULT.referral : RESULT.unwillingToPerform,
    );
}

function carryOut(state: ConfigState, request: ConfigRequest): void {
  const { change, record } = request;
  const path = rdnsOf(state, request, change.dn, record.dnLine);
  const [newRdn = ''] =
    change.kind === 'modrdn' ? rdnsOf(state, request, change.newRdn, request.lineNamed('newrdn')) : [];
  if (change.kind === 'add' && change.attributes.length === 0)
    request.refuse(RESULT.protocolError, record.dnLine, 'A new entry needs attributes.');
  const attributes = checkAttributes(state, request);
  requireUnderConfig(state, request, path);
  requireWritable(state, request);
  requireUserAttributes(request, attributes);
  if (change.kind === 'add') return addEntry(state, request, path, attributes);
  if (change.kind === 'delete') requireDeletes(request, state.root);
  const node = requireEntry(state, request, path);
  if (change.kind === 'modify') modifyEntry(state, request, node, attributes);
  else if (change.kind === 'delete') deleteEntry(request, node);
  else renameEntry(request, node, newRdn, change.newSuperior !== undefined);
}

export class RunningConfig {
  readonly state: ConfigState;
  /** The warnings of the records that were applied. */
  readonly assumptions = new Set<CheckDiagnostic>();

  constructor(start: StartingState) {
    this.state = new ConfigState(start);
  }

  /** Applies one record, unless it would fail. It then has exactly one error. */
  send(sent: SentChange, file: SourceFile): CheckDiagnostic[] {
    const request = new ConfigRequest(sent.change, sent.record, file);
    try {
      if (sent.control)
        request.giveUp(
          sent.control.line,
          `The control ${sent.control.oid} is not simulated, so this record is not judged.`,
        );
      carryOut(this.state, request);
      for (const each of request.warnings) this.assumptions.add(each);
      return withRemarks(sent, file, request.warnings);
    } catch (error) {
      if (!(error instanceof ChangeRefused)) throw error;
      return withRemarks(sent, file, [error.diagnostic]);
    } finally {
      this.state.reload();
    }
  }
}
