// Arranges the records of a cn=config LDIF or slapd.d folder as slapd's tree.
import { parseDn } from '@/lib/ldap/dn/dn';
import { splitRecord } from '@/lib/ldap/ldif/change';
import { type LdifLine, type LdifRecord, readLdif } from '@/lib/ldap/ldif/read';
import type { ConfigBuilder } from '../loading/builder';
import { checkEncoding } from '../loading/encoding';
import { type ReadFile, followInclude } from '../loading/includes';
import { whyNotWhole } from '../pieces/not-whole';
import { impliedParents, unnumberedRdn, withSampleNumber } from '../pieces/placing';
import { type SourceFile, baseName } from '../source';
import type { Directive, Span } from '../syntax/types';
import { JoinedWord, sliceWord } from '../syntax/word';
import { ENTRY_NUMBER, isModuleList } from './entry-kinds';

export interface LdifNode {
  /** The naming attribute, in lower case, and its value without `{n}`. */
  readonly type: string;
  readonly name: string;
  readonly index: number;
  readonly children: LdifNode[];
  /** Missing where only the entry's descendants were given. */
  record?: { readonly file: SourceFile; readonly span: Span; readonly lines: readonly LdifLine[] };
  /** Its place among the entries of the text, and its DN's parts below cn=config, from the top. */
  written?: { readonly position: number; readonly rdns: readonly string[]; readonly hasChangeType?: boolean };
  /** An `include:` line whose file was not found. The node stands where that file's schema entry would. */
  readonly include?: Directive;
}

/** An entry that only its descendants name counts as the first. */
export function positionOf({ written }: LdifNode): number {
  return written?.position ?? -1;
}

/** The children of one type, under both `name{}` and `name{index}`. */
interface Siblings {
  readonly byName: Map<string, LdifNode[]>;
  highest: number;
}

/** slapd's own entries go four levels down. */
const MAX_DEPTH = 16;
const INCLUDE_LINE = /^include:[ \t]*(?:file:(?:\/\/)?)?(.*)/gim;
const LINKED_VALUE = /^[\w;-]+:</;

export class TreeReader {
  readonly root: LdifNode = { type: 'cn', name: 'config', index: 0, children: [] };
  private readonly open: string[] = [];
  private position = 0;
  private readonly siblings = new Map<LdifNode, Map<string, Siblings>>();

  constructor(
    private readonly builder: ConfigBuilder,
    private readonly read: ReadFile,
  ) {}

  /** `parents` are the RDNs that a slapd.d file's place gives it, from below cn=config downwards. */
  readFile(file: SourceFile, parents?: readonly string[]): void {
    const { builder } = this;
    if (!builder.files.has(file.path)) checkEncoding(builder, file);
    builder.files.set(file.path, file);
    this.open.push(file.path);
    const includes = [...file.text.matchAll(INCLUDE_LINE)];
    const text = file.text.replace(INCLUDE_LINE, (line) => '#'.repeat(line.length));
    const span = ({ start, end }: { start: number; end: number }): Span => ({ file: file.path, start, end });
    const records = readLdif(text, {
      problem: (problem) => {
        // slapadd follows such a link, to a file that only its machine has.
        if (LINKED_VALUE.test(text.slice(problem.start, problem.end)))
          builder.warn('missing-include', span(problem), problem.message);
        else builder.error('invalid-ldif', span(problem), problem.message);
      },
      cutOff: (problem) => {
        builder.isIncomplete = true;
        builder.warn('incomplete-export', span(problem), problem.message);
      },
    });
    const includeUpTo = (offset: number): void => {
      while (includes[0] && includes[0].index < offset)
        this.include(file, includes.shift() as RegExpExecArray);
    };
    for (const record of records) {
      if (builder.hasGivenUp) break;
      includeUpTo(record.dnLine.start);
      this.add(record, file, parents);
    }
    includeUpTo(Infinity);
    this.open.pop();
  }

  private include(file: SourceFile, { 0: text, 1: target = '', index }: RegExpExecArray): void {
    const line = new JoinedWord(text.trimEnd(), file.path, [{ from: 0, offset: index }]);
    const path = sliceWord(line, text.length - target.length);
    const directive = {
      keyword: sliceWord(line, 0, 'include'.length),
      args: [path],
      rest: path,
      span: line.span,
    };
    // A built-in schema may stand in for the file. It must load in order, after the schema entries before it.
    if (!this.read(path.value, file.path)) {
      const schemas = this.descend(this.root, 'cn=schema');
      const index = (schemas.children.at(-1)?.index ?? -1) + 1;
      this.attach(schemas, {
        type: 'cn',
        name: baseName(path.value),
        index,
        children: [],
        include: directive,
        written: { position: this.position++, rdns: ['cn=schema', `cn=${baseName(path.value)}`] },
      });
      return;
    }
    const included = followInclude(this.builder, directive, path, this.read, this.open);
    if (included) this.readFile(included);
  }

  add(record: LdifRecord, file: SourceFile, parents?: readonly string[]): void {
    const span = { file: file.path, start: record.dnLine.start, end: record.dnLine.end };
    const { body, changeType } = splitRecord(record);
    const parsed = parseDn(record.dn);
    const rdns = parsed.ok
      ? parsed.value.map(([ava]) => `${ava?.type}=${String(ava?.value)}`).toReversed()
      : [];
    const path = parents && rdns.length === 1 ? ['cn=config', ...parents, ...rdns] : rdns;
    const refuse = (message: string): void => this.builder.error('invalid-ldif', span, message);
    if (changeType && changeType !== 'add')
      return refuse(whyNotWhole(this.builder.piece ?? 'config-changes'));
    if (this.builder.piece === 'config-changes' && !this.builder.isModification && body.length === 0)
      return refuse('This entry has no attributes.');
    if (!parsed.ok) return refuse(parsed.error.message);
    if (this.builder.piece && rdns.length <= MAX_DEPTH) this.checkNumbers(rdns, span);
    if (path[0]?.toLowerCase() !== 'cn=config' && !this.completePath(path, record, file, span)) return;
    path.shift();
    if (path.length > MAX_DEPTH)
      return refuse(`No entry of cn=config lies more than ${MAX_DEPTH} levels down.`);
    const written = { position: this.position++, rdns: [...path], hasChangeType: !!changeType };
    const own = path.pop();
    const parent = path.reduce((node, rdn) => this.descend(node, rdn), this.root);
    const node = own === undefined ? parent : this.descend(parent, own, true);
    if (node.record) return this.builder.error('duplicate-definition', span, 'This entry is given twice.');
    node.record = { file, span, lines: body };
    node.written = written;
  }

  /** An entry that a server has is known only by its number. A new one gets its own as it is added. */
  private checkNumbers(rdns: readonly string[], span: Span): void {
    const { builder } = this;
    const rdn = unnumberedRdn(builder.isModification ? rdns : rdns.slice(0, -1));
    const report = builder.piece === 'config-changes' ? builder.error : builder.warn;
    if (rdn)
      report(
        'invalid-dn',
        span,
        `No server has an entry ${rdn}: slapd numbers it, as in ${withSampleNumber(rdn)}. Search cn=config for its DN.`,
      );
  }

  /** Reports an entry whose DN does not end in cn=config. In a piece, it may still be clear where it belongs. */
  private completePath(path: string[], record: LdifRecord, file: SourceFile, span: Span): boolean {
    const { builder } = this;
    if (
      !builder.piece ||
      builder.piece === 'data' ||
      (record.lines.length === 0 && !builder.isModification)
    ) {
      builder.error('invalid-ldif', span, 'This entry is not part of cn=config.');
      return false;
    }
    const isSchema = record.lines.some(({ value }) => String(value).toLowerCase() === 'olcschemaconfig');
    const parents = impliedParents(path[0] ?? '', isSchema);
    if (!parents) {
      builder.inform('unknown-entry', span, 'This entry is not part of cn=config, so it is not checked.');
      return false;
    }
    path.unshift(...parents);
    const message = 'This DN does not end in cn=config. Only a file in slapd.d leaves out its parents.';
    if (builder.piece === 'config-changes') builder.error('invalid-dn', span, message);
    else if (!/^# CRC32 /m.test(file.text)) builder.warn('invalid-dn', span, message);
    return true;
  }

  /** slapd numbers an entry that has no `{n}`, so several may share one DN. */
  private descend(parent: LdifNode, rdn: string, isNew = false): LdifNode {
    const [, type = '', value = ''] = /^([^=]*)=(.*)$/s.exec(rdn.toLowerCase()) ?? [];
    const given = ENTRY_NUMBER.exec(value)?.[1];
    const name = rdn.slice(type.length + 1).replace(ENTRY_NUMBER, '');
    const siblings = this.siblingsOf(parent, type);
    const key = `${name.toLowerCase()}{${given === undefined ? '' : Number(given)}}`;
    const isNumbered = type !== 'cn' || (parent === this.root && isModuleList(name));
    const known = siblings.byName
      .get(key)
      ?.findLast((child) => given !== undefined || !(isNew && isNumbered && child.record));
    if (known) return known;
    const isDatabase = type === 'olcdatabase' && parent === this.root;
    const fixed = isDatabase ? ['frontend', 'config'].indexOf(name.toLowerCase()) - 1 : -2;
    const next = Math.max(isDatabase ? 0 : -1, siblings.highest) + 1;
    const node = {
      type,
      name,
      index: given !== undefined ? Number(given) : fixed > -2 ? fixed : next,
      children: [],
    };
    this.attach(parent, node);
    return node;
  }

  private siblingsOf(parent: LdifNode, type: string): Siblings {
    const byType = this.siblings.get(parent) ?? new Map<string, Siblings>();
    const siblings = byType.get(type) ?? { byName: new Map<string, LdifNode[]>(), highest: -1 };
    this.siblings.set(parent, byType.set(type, siblings));
    return siblings;
  }

  private attach(parent: LdifNode, node: LdifNode): void {
    parent.children.push(node);
    const siblings = this.siblingsOf(parent, node.type);
    siblings.highest = Math.max(siblings.highest, node.index);
    for (const index of ['', node.index]) {
      const key = `${node.name.toLowerCase()}{${index}}`;
      if (!siblings.byName.get(key)?.push(node)) siblings.byName.set(key, [node]);
    }
  }
}
