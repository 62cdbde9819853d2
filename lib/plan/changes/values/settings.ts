// Gives new values to the code that reads each directive. slapd does so in two passes, with different result codes.
import { withoutSecrets } from '@/lib/check/findings';
import type { PathNeed } from '@/lib/config/catalog/start-needs';
import type { CatalogEntry } from '@/lib/config/catalog/types';
import type { LiveReader } from '@/lib/config/cn-config/live-reader';
import type { Diagnostic } from '@/lib/config/diagnostic';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { ConfigNode } from '../../model/tree';
import type { ConfigState } from '../config-state';
import { checkModuleFile } from './module-files';
import { ChangeRefused, type ConfigRequest } from '../request';
import { type CheckedAttribute, type SentValue, takesNumbers } from './sent-values';

/** slapd parses these itself, before their directive's own code sees them. */
const READ_AS_ATTRIBUTE =
  /^olc(MemberOfMember|MemberOfMemberOf|NssPamGroup|NssPamTemplate)AD$|^olcNestGroupMember(Of)?$/;

const UNSIGNED =
  /^olc(ListenerThreads|Sockbuf|Index|DbMax(Size|Readers|EntrySize)|DbRtxnSize|BkMdbIdlExp|DbTcpUserTimeout)/;
const NOT_ZERO = /^olcIndexSubstr/;

function failsFirstPass({ code }: Diagnostic, entry: CatalogEntry, { value }: SentValue): boolean {
  if (entry.form === 'integer')
    return Number(value) < 0
      ? UNSIGNED.test(entry.attribute ?? '')
      : Number(value) >= 2 ** 31 || (NOT_ZERO.test(entry.attribute ?? '') && value === '0');
  if (entry.form === 'verbatim') return entry.name !== 'ditcontentrule' && !/^\s*\(/.test(String(value));
  return code === 'unknown-attribute' && READ_AS_ATTRIBUTE.test(entry.attribute ?? '');
}

function pathNote(name: string, { kind, writes }: PathNeed): string {
  const need = kind === 'new-file' ? 'create this file' : `${writes ? 'write to' : 'read'} this ${kind}`;
  return `It is assumed that slapd’s own user may ${need}, also by AppArmor or SELinux. If not, the change of ${name} fails with 80, or slapd does not start again.`;
}

export class SettingsPass {
  /** The first value that its directive refuses. slapd gets that far only if nothing else is wrong. */
  private refused?: ChangeRefused;
  /** The modules that were loaded before that. */
  private readonly loaded: string[] = [];

  constructor(
    private readonly state: ConfigState,
    private readonly request: ConfigRequest,
    private readonly node: ConfigNode,
  ) {}

  defer(refusal: ChangeRefused): void {
    this.refused ??= refusal;
  }

  private requirePlace({ name, opening }: CheckedAttribute, { scope }: CatalogEntry): void {
    const { node, request } = this;
    const database = [node, node.parent].find((each) => each?.kind === 'database');
    if (scope === 'before-databases' && database && !database.is('frontend'))
      request.refuse(
        RESULT.constraintViolation,
        opening,
        `${name} is a global setting, and cannot stand in a database.`,
      );
  }

  read(reader: LiveReader, sent: CheckedAttribute, values = sent.values): void {
    const { node, request, state } = this;
    const entry = node.entryOf(sent.attribute);
    if (!entry) return;
    this.requirePlace(sent, entry);
    for (const given of values) {
      const read = reader.read(request.file, given.line, entry, takesNumbers(sent.description));
      const problems = read.problems.map(withoutSecrets);
      const missing = entry.name === 'moduleload' && checkModuleFile(state, request, node, given);
      if (missing) this.defer(missing);
      if (entry.path && entry.path.kind !== 'library')
        request.note(given.line, pathNote(sent.name, entry.path));
      if (entry.path?.kind === 'folder' && /^\{\d+\}/.test(String(given.value)))
        this.defer(
          request.refusal(
            RESULT.other,
            given.line,
            `${sent.name} takes no {n}, so slapd looks for a folder of this name.`,
          ),
        );
      const error = problems.find(({ severity }) => severity === 'error') as Diagnostic | undefined;
      if (!error) request.warnings.push(...problems.filter(({ severity }) => severity === 'warning'));
      else if (read.hasWrongCount || failsFirstPass(error, entry, given))
        throw new ChangeRefused({ ...error, result: RESULT.constraintViolation });
      else this.defer(new ChangeRefused({ ...error, span: this.within(error, given), result: RESULT.other }));
      if (entry.name === 'moduleload' && !this.refused) this.loaded.push(String(given.value));
    }
  }

  /** Some errors are reported at an earlier value, which is not in this record. */
  private within({ span }: Diagnostic, { line }: SentValue): Diagnostic['span'] {
    const own = this.request.spanOf(line);
    return span.file === own.file && span.start >= own.start && span.end <= own.end ? span : own;
  }

  finish(): void {
    if (!this.refused) return;
    for (const module of this.loaded) this.state.keepLoaded(module);
    throw this.refused;
  }
}
