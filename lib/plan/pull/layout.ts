// Brings an earlier text up to date with the fewest changes of lines, so that its comments and layout stay.
import { commonPositions } from '@/lib/base/common-positions';
import { entriesNamed } from '@/lib/config/catalog/catalog';
import {
  type AnyAttributeName,
  attributeFromInput,
  isAttribute,
  isDirective,
} from '@/lib/config/catalog/names';
import { belongsInModuleEntry, belongsInSchemaEntry } from '@/lib/config/cn-config/entry-kinds';
import { SCHEMA_HEADING } from '@/lib/config/convert/builtin-schemas';
import { GLOBAL_AND_FRONTEND } from '@/lib/config/meaning/inheritance';
import { meansTheSame } from '@/lib/config/meaning/meaning';
import { parsedMeaning } from '@/lib/config/meaning/parsed-meaning';
import { type ConfigValue, indexesOf, valueText } from '@/lib/config/meaning/values';
import type { Config, Database, Overlay, Statement } from '@/lib/config/model/types';
import { lineBreakOf } from '@/lib/config/source';
import { parseConf } from '@/lib/config/syntax/conf-parser';
import { definesTheSame, definitionsOf, pairDefinitions } from '../model/definitions';
import { pairNodes } from '../model/pairing';
import { fromConfig, loadServer } from '../model/server-config';
import type { ConfigNode } from '../model/tree';
import { planConfig } from '../plan';
import { loadedModules, moduleName } from '../target/target-schema';
import { spellNoSyncAs } from '../target/target-values';
import type { ServerConfig } from '../types';

/** A directive, with the comments and blank lines above it. */
interface Line {
  readonly above: string;
  readonly text: string;
  readonly statement: Statement;
}

/** The lines of the global section, a database or an overlay. */
interface Block {
  readonly node: ConfigNode;
  readonly lines: Line[];
  readonly children: Block[];
}

class Layout {
  readonly top: Block;
  /** The comments after the last directive. */
  readonly tail: string;

  constructor(readonly config: Config) {
    const { root } = loadServer(fromConfig(config).server);
    const blocks = new Map<Database | Overlay | undefined, Block>();
    const open = (
      key: Database | Overlay | undefined,
      node: ConfigNode | undefined,
      parent?: Block,
    ): Block => {
      const block = { node: node ?? root, lines: [], children: [] };
      blocks.set(key, block);
      parent?.children.push(block);
      return block;
    };
    const openOverlays = (overlays: readonly Overlay[], parent: Block, node = parent.node): void =>
      overlays.forEach((overlay, at) => open(overlay, node.childrenOf('overlay')[at], parent));
    this.top = open(undefined, root);
    openOverlays(config.global.overlays, this.top, root.database('frontend'));
    const inFileOrder = [...config.databases.entries()].sort(([, a], [, b]) => a.span.start - b.span.start);
    for (const [at, database] of inFileOrder)
      openOverlays(database.overlays, open(database, root.childrenOf('database')[at + 1], this.top));

    const [file = { path: '', text: '', encoding: 'utf-8' as const }] = config.files;
    const statements = new Map(
      config.statements
        .filter(({ directive }) => directive.span.file === file.path)
        .map((each) => [each.directive.span.start, each]),
    );
    let above = '';
    for (const line of parseConf(file).lines) {
      const text = file.text.slice(line.extent.start, line.extent.end).replace(/(?<!\n)$/, '\n');
      const statement = statements.get((line.kind === 'directive' ? line.directive : line.text).span.start);
      if (!statement || line.kind === 'blank') above += text;
      else {
        blocks.get(ownerOf(statement))?.lines.push({ above, text, statement });
        above = '';
      }
    }
    this.tail = above;
  }
}

/** A database's own directive may stand below one of its overlays, and a global one anywhere. */
function ownerOf({ entry, database, overlay, directive }: Statement): Database | Overlay | undefined {
  if (entry?.name === 'database') return database;
  if (entry?.name === 'overlay' || !entry) return overlay ?? database;
  if (overlay?.settings.some((setting) => setting.directive === directive)) return overlay;
  return entry.scope === 'global' ? undefined : database;
}

function isDefinition({ statement: { entry } }: Line): boolean {
  return !!entry && belongsInSchemaEntry(entry);
}

/** All definitions count as one attribute, since their order matters across the kinds. */
function attributeOf(line: Line): AnyAttributeName {
  if (isDefinition(line)) return 'olcAttributeTypes';
  const { entry, directive } = line.statement;
  const [successor] = entry?.replacedBy ? entriesNamed(entry.replacedBy) : [];
  return (
    entry?.attribute ?? successor?.attribute ?? attributeFromInput(entry?.name ?? directive.keyword.value)
  );
}

function isOpening({ statement: { entry } }: Line): boolean {
  return isDirective(entry, 'database', 'overlay', 'backend', 'include');
}

function collapseSpaces(text: string): string {
  return text.trim().replace(/\s+/g, ' ');
}

class Updater {
  /** Definitions that only one of the two texts has. */
  private readonly unshared: Set<string>;

  constructor(
    private readonly earlier: Layout,
    private readonly fresh: Layout,
    private readonly keepsLogLevel: boolean,
  ) {
    const [ours = [], theirs = []] = [earlier, fresh].map(({ top, config }) =>
      definitionsOf(top.node, config.schema),
    );
    const shared = new Set(
      [...pairDefinitions(ours, theirs)].filter(([a, b]) => definesTheSame(a, b)).flat(),
    );
    this.unshared = new Set(
      [...ours, ...theirs]
        .filter((each) => !shared.has(each))
        .map(({ item }) => collapseSpaces(valueText(item))),
    );
  }

  private isSame(name: AnyAttributeName, old: ConfigNode, now: ConfigNode): boolean {
    const items = (node: ConfigNode): ConfigValue[] =>
      node.kind === 'global' ? node.globalValues(name) : [...node.items(name)];
    const [ours = [], theirs = []] = [old, now].map((node) => [node, ...node.childrenOf('other')]);
    const holders = [...ours, ...theirs].filter((node) => node.get(name));
    if (!isAttribute(name, ...GLOBAL_AND_FRONTEND) && ![now, ...holders].some((node) => node.entryOf(name)))
      return false;
    if (ours.length !== theirs.length && holders.some(({ kind }) => kind === 'other')) return false;
    return ours.every((node, at) => {
      const other = theirs[at];
      return !other || meansTheSame(name, items(other), items(node), other);
    });
  }

  /** Which lines of each side have a counterpart on the other, or need none. */
  private match(
    name: AnyAttributeName,
    before: Line[],
    after: Line[],
    old: ConfigNode,
    now: ConfigNode,
  ): [Set<Line>, Map<Line, Line | undefined>] {
    const { entry } = (before[0] ?? after[0])?.statement ?? {};
    const keeping = (
      stays: (line: Line) => boolean,
      isThere: (line: Line) => boolean,
    ): [Set<Line>, Map<Line, undefined>] => [
      new Set(before.filter(stays)),
      new Map(after.filter(isThere).map((line) => [line, undefined])),
    ];
    if (entry && belongsInSchemaEntry(entry)) {
      const isShared = ({ statement }: Line): boolean =>
        !this.unshared.has(collapseSpaces(statement.directive.rest.value));
      return keeping(isShared, isShared);
    }
    if (entry?.name === 'modulepath' && old.childrenOf('modules').some((each) => each.get('olcModulePath')))
      return keeping(
        () => true,
        () => true,
      );
    // slaptest turns a missing loglevel into 0, so a default that somebody asked for is worth its line.
    const isAdded = this.keepsLogLevel && before.length === 0 && entry?.name === 'loglevel';
    if (!(entry && belongsInModuleEntry(entry)) && !isAdded && this.isSame(name, old, now))
      return keeping(
        () => true,
        () => true,
      );
    const partsOf = ({ statement }: Line): string[] => {
      const { directive, value, entry: own } = statement;
      if (own?.name === 'index') return [...indexesOf({ value: '', statement })].map((pair) => pair.join());
      if (own?.name === 'moduleload') return [moduleName({ value: directive.rest.value })];
      return [own ? parsedMeaning({ entry: own, directive, value }) : directive.rest.value];
    };
    if (entry?.name === 'index' || entry?.name === 'moduleload') {
      const wanted = new Set(after.flatMap(partsOf));
      const stays = (line: Line): boolean => partsOf(line).every((part) => wanted.has(part));
      // An included file may load modules too.
      const elsewhere = entry.name === 'moduleload' ? loadedModules(old) : [];
      const kept = new Set([...before.filter(stays).flatMap(partsOf), ...elsewhere]);
      return keeping(stays, (line) => partsOf(line).every((part) => kept.has(part)));
    }
    const [ours = [], theirs = []] = [before, after].map((lines) =>
      lines.map((line) => partsOf(line).join('\n')),
    );
    const pairs = commonPositions(ours, theirs).flatMap(([from, to]) =>
      after[to] ? [[after[to], before[from]] as const] : [],
    );
    return [new Set(pairs.flatMap(([, line]) => line ?? [])), new Map(pairs)];
  }

  /** The block's own lines: for each earlier one, what stands in its place. */
  private updateLines(old: Block, now: Block): Map<Line, string> {
    spellNoSyncAs(old.node, now.node);
    const places = new Map(old.lines.map((line) => [line, { before: '', own: line.text, after: '' }]));
    const write = (line: Line | undefined, part: 'before' | 'own' | 'after', text: string): void => {
      const place = line && places.get(line);
      if (place) place[part] = part === 'own' ? text : place[part] + text;
    };
    const settings = (block: Block): Line[] => block.lines.filter((line) => !isOpening(line));
    const firstChild = Math.min(
      ...old.children.map(({ lines }) => lines[0]?.statement.directive.span.start ?? Infinity),
    );
    const head = old.lines.filter(({ statement }) => statement.directive.span.start < firstChild);
    for (const name of new Set([...settings(now), ...settings(old)].map(attributeOf))) {
      const [before = [], after = []] = [old, now].map((block) =>
        settings(block).filter((line) => attributeOf(line) === name),
      );
      const [kept, matched] = this.match(name, before, after, old.node, now.node);
      for (const line of before) if (!kept.has(line)) write(line, 'own', '');
      const isInOrder = [...matched.values()].every(Boolean);
      let next = 0;
      for (const line of after) {
        const match = matched.get(line);
        if (match) next = before.indexOf(match) + 1;
        if (matched.has(line)) continue;
        // A changed line takes the place of the one that went, below that one's comment.
        const vacant = isInOrder ? before[next] : before.slice(next).find((each) => !kept.has(each));
        if (vacant && !kept.has(vacant)) {
          write(vacant, 'own', line.text);
          next = before.indexOf(vacant) + 1;
        } else if (isInOrder && next === 0 && vacant && !isDefinition(line))
          write(vacant, 'before', line.text);
        else {
          // A new definition may build on any other, also on those of an included file.
          const previous = isDefinition(line)
            ? old.lines.findLast((each) => isDefinition(each) || (head.includes(each) && isOpening(each)))
            : isInOrder
              ? before[next - 1]
              : before.at(-1);
          const heading = isDefinition(line) && SCHEMA_HEADING.test(line.above) ? line.above : '';
          write(previous ?? head.at(-1) ?? old.lines[0], 'after', heading + line.text);
        }
      }
    }
    return new Map(
      [...places].map(([line, { before, own, after }]) => [line, before + line.above + own + after]),
    );
  }

  private blockText({ lines, children }: Block): string {
    return (
      lines.map(({ above, text }) => above + text).join('') +
      children.map((child) => this.blockText(child)).join('')
    );
  }

  /** The text of a block, in pieces that each have the position at which they stood. */
  private update(old: Block, now: Block): [position: number, text: string][] {
    const own = [...this.updateLines(old, now)].map(([line, text]): [number, string] => [
      line.statement.directive.span.start,
      text,
    ]);
    const pieces = (['overlay', 'database'] as const).flatMap((kind) => {
      const [before = [], after = []] = [old, now].map(({ children }) =>
        children.filter(({ node }) => node.kind === kind),
      );
      const pairs = pairNodes(
        before.map(({ node }) => node),
        after.map(({ node }) => node),
      );
      const matchOf = ({ node }: Block): Block | undefined =>
        before.find((each) => each.node === pairs.get(node));
      const isMovable = (block: Block | undefined): boolean => !block?.node.is('config');
      const matches = after.filter(isMovable).map(matchOf).filter(Boolean);
      const isInOrder = before
        .filter((block) => matches.includes(block))
        .every((block, at) => block === matches[at]);
      let position =
        kind === 'overlay'
          ? ((
              before[0]?.lines[0] ??
              old.lines.findLast(({ statement }) => old.node.kind !== 'global' || !statement.database)
            )?.statement.directive.span.start ?? 0)
          : (before[0]?.lines[0]?.statement.directive.span.start ?? Number.MAX_SAFE_INTEGER);
      if (before.length > 0) position -= 0.5;
      return after.flatMap((block): [number, string][] => {
        const match = matchOf(block);
        if (!match)
          return block.node.is('glue') || block.node.is('config') ? [] : [[position, this.blockText(block)]];
        const updated = this.update(match, block);
        if (!isMovable(block)) return updated;
        if (!isInOrder) return updated.map(([, text]) => [position, text]);
        position = updated.at(-1)?.[0] ?? position;
        return updated;
      });
    });
    return [...own, ...pieces].sort(([a], [b]) => a - b);
  }

  text(): string {
    return (
      this.update(this.earlier.top, this.fresh.top)
        .map(([, text]) => text)
        .join('') + this.earlier.tail
    );
  }
}

/** The main file of `earlier`, with the lines of `fresh` wherever the two differ in meaning. The caller must check the result. */
export function updatedLayout(earlier: Config, fresh: Config, { keepsLogLevel = false } = {}): string {
  return new Updater(new Layout(earlier), new Layout(fresh), keepsLogLevel)
    .text()
    .replace(/\r?\n/g, lineBreakOf(earlier.files[0]?.text ?? ''));
}

/** Updates the earlier text to match the server. Returns `fresh` if that text has errors or cannot be made to match. */
export function inLayoutOf(
  earlier: string,
  fresh: string,
  server: ServerConfig,
  read: (text: string) => Config,
): string {
  const matches = (config: Config): boolean => {
    const { steps, refusals, leftovers } = planConfig(server, config);
    return steps.length + refusals.length + leftovers.length === 0;
  };
  const config = read(earlier);
  if (config.format !== 'slapd.conf') return fresh;
  if (matches(config)) return earlier;
  const updated = updatedLayout(config, read(fresh));
  return matches(read(updated)) ? updated : fresh;
}
