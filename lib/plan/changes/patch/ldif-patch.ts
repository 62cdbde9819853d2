// Writes a changed cn=config into the LDIF that it came from, with its comments and its order of records.
import { commonPositions } from '@/lib/base/common-positions';
import { SLAPD_D_MAIN } from '@/lib/config/load';
import { wholeLines } from '@/lib/config/locate';
import { sameTexts } from '@/lib/config/meaning/values';
import { type SourceFile, baseName, lineBreakOf } from '@/lib/config/source';
import { attributesOfNodes } from '../../model/pairing';
import { type ConfigNode, KIND_ORDER } from '../../model/tree';
import type { StartOfConfig } from '../start/starting-state';
import { extentOf, newRecord, updatedRecord } from './ldif-record';

/** A record, or an `include:` line with the records of its file. */
interface Block {
  /** The comments and blank lines before it. */
  readonly above: string;
  text: string;
  /** The entry as it was before the change. */
  readonly origin?: ConfigNode;
  /** The `include:` line of the main file through which it is read. */
  readonly through?: IncludeLine;
}

interface IncludeLine {
  readonly above: string;
  readonly text: string;
  readonly paths: Set<string>;
  count: number;
}

/** slapd's header of a file in slapd.d, whose checksum would no longer be true. */
const GENERATED_HEADER = /^# (AUTO-GENERATED FILE|CRC32 ).*\r?\n/gm;

function isUnchanged(node: ConfigNode, origin: ConfigNode): boolean {
  return attributesOfNodes(node, origin).every((name) => sameTexts(node.items(name), origin.items(name)));
}

class LdifPatcher {
  private blocks: Block[] = [];
  private readonly edited = new Set<Block>();
  private readonly tail: string;
  private readonly inFolder: boolean;
  /** The files whose records now stand in the main one. */
  readonly absorbed = new Set<string>();

  constructor(
    private readonly start: StartOfConfig,
    main: SourceFile,
  ) {
    const { config, written, root } = start;
    this.inFolder =
      baseName(main.path) === SLAPD_D_MAIN && config.files.length > 1 && config.includes.length === 0;
    this.tail = this.read(main);
    if (!this.inFolder) return;
    for (const file of new Set(root.all().flatMap((node) => written.get(node)?.record?.file ?? [])))
      if (file !== main) {
        this.read(file);
        this.absorbed.add(file.path);
      }
  }

  /** Adds the blocks of a file, and returns the text after the last. */
  private read(file: SourceFile, through?: IncludeLine): string {
    const { config, written } = this.start;
    const records = [...written].flatMap(([origin, { record, include }]) => {
      if (record?.file.path === file.path) return { ...extentOf(record), origin, included: undefined };
      return include?.span.file === file.path
        ? { ...wholeLines(file.text, include.span), origin, included: undefined }
        : [];
    });
    const includes = config.includes.flatMap(({ directive: { span }, file: path }) => {
      const included = config.files.find((each) => each.path === path);
      return span.file === file.path && included
        ? { ...wholeLines(file.text, span), origin: undefined, included }
        : [];
    });
    let done = 0;
    for (const { start, end, origin, included } of [...records, ...includes].sort(
      (a, b) => a.start - b.start,
    )) {
      const [above, text] = [file.text.slice(done, start), file.text.slice(start, end)];
      done = Math.max(done, end);
      if (included) {
        const line = through ?? { above, text, paths: new Set(), count: 0 };
        line.paths.add(included.path);
        this.read(included, line);
      } else {
        this.blocks.push({
          above: this.inFolder ? above.replace(GENERATED_HEADER, '') : above,
          text,
          origin,
          through,
        });
        if (through) through.count++;
      }
    }
    return file.text.slice(done);
  }

  private update(block: Block, node: ConfigNode, origin: ConfigNode): void {
    const { record } = this.start.written.get(origin) ?? {};
    const text = record
      ? updatedRecord(record, node, origin, this.inFolder)
      : isUnchanged(node, origin) && node.name === origin.name
        ? block.text
        : newRecord(node);
    if (text !== block.text) this.edited.add(block);
    block.text = text;
  }

  /** Puts an entry behind its parent, and behind all that slapadd must read before it. */
  private place(node: ConfigNode, blockOf: ReadonlyMap<ConfigNode, Block>): void {
    const block = blockOf.get(node);
    if (!block) return;
    const siblings = node.siblings();
    const rank = ({ kind }: ConfigNode): number => KIND_ORDER.indexOf(kind);
    const earlier = [
      ...(node.parent?.children.filter((each) => rank(each) < rank(node)) ?? []),
      ...siblings.slice(0, siblings.indexOf(node)),
    ];
    const anchors = new Set(
      [node.parent, ...earlier.flatMap((each) => each.all())].map((each) => each && blockOf.get(each)),
    );
    this.blocks.splice(this.blocks.findLastIndex((each) => anchors.has(each)) + 1, 0, block);
    this.edited.add(block);
  }

  apply(root: ConfigNode): void {
    const byOrigin = new Map(this.blocks.map((block) => [block.origin, block]));
    const blockOf = new Map<ConfigNode, Block>();
    const staying = new Set<ConfigNode>([root]);
    for (const node of root.all()) {
      const { origin } = node;
      const block = origin && byOrigin.get(origin);
      if (origin && block) this.update(block, node, origin);
      const isNeeded = !origin || !isUnchanged(node, origin) || node.children.some((child) => !child.origin);
      const own = block ?? (isNeeded ? { above: '\n', text: newRecord(node) } : undefined);
      if (own) blockOf.set(node, own);
      if (!staying.has(node)) continue;
      for (const kind of KIND_ORDER) {
        const now = node.childrenOf(kind);
        const dns = (nodes: readonly (ConfigNode | undefined)[]): string[] =>
          nodes.map((each) => each?.dn ?? '');
        const pairs = commonPositions(
          dns(origin?.childrenOf(kind) ?? []),
          dns(now.map((child) => child.origin)),
        );
        for (const child of pairs.flatMap(([, to]) => now[to] ?? [])) staying.add(child);
      }
    }
    const inPlace = new Set([...staying].map((node) => blockOf.get(node)));
    this.blocks = this.blocks.filter((block) => inPlace.has(block));
    const placed = new Set(this.blocks);
    const visit = (node: ConfigNode): void => {
      const block = blockOf.get(node);
      if (block && !placed.has(block)) this.place(node, blockOf);
      for (const kind of KIND_ORDER) node.childrenOf(kind).forEach(visit);
    };
    visit(root);
  }

  /** An `include:` line stays if all that it brings is unchanged, and still stands together. */
  private staysIncluded(line: IncludeLine): boolean {
    const first = this.blocks.findIndex(({ through }) => through === line);
    const run = this.blocks.slice(first, first + line.count);
    return (
      run.length === line.count && run.every((block) => block.through === line && !this.edited.has(block))
    );
  }

  text(): string {
    let text = '';
    const add = (above: string, body: string): void => {
      const isSeparate =
        text === '' ||
        /^\s*\n/.test(above) ||
        (/^include:/i.test(body) && above === '' && /(^|\n)include:.*\n$/i.test(text));
      text += (text === '' || text.endsWith('\n') ? '' : '\n') + (isSeparate ? '' : '\n') + above + body;
    };
    const opened = new Set<IncludeLine>();
    for (const { above, text: body, through } of this.blocks) {
      const isFirst = through && !opened.has(through);
      if (through) opened.add(through);
      if (through && this.staysIncluded(through)) {
        if (isFirst) add(through.above, through.text);
        continue;
      }
      for (const path of through?.paths ?? []) this.absorbed.add(path);
      add((isFirst ? through.above : '') + above, body);
    }
    return text + this.tail;
  }
}

/** The main file's new text. Where an entry of another file has changed, that file's records stand in it too. */
export function patchLdif(
  start: StartOfConfig,
  main: SourceFile,
  root: ConfigNode,
): { text: string; absorbed: string[] } {
  const patcher = new LdifPatcher(start, main);
  patcher.apply(root);
  return { text: patcher.text().replace(/\r?\n/g, lineBreakOf(main.text)), absorbed: [...patcher.absorbed] };
}
