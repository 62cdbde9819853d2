// What changed between two configurations, directive by directive and by meaning.
import { commonPositions } from '@/lib/base/common-positions';
import { valueAt } from '@/lib/base/memo';
import { type CurrentName, type DirectiveName, currentName, isDirective } from '@/lib/config/catalog/names';
import { type TextBlock, lineMeanings, linesMeanTheSame } from '@/lib/config/meaning/lines';
import type { Config, Database, Setting } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { AttributeType, ObjectClass } from '@/lib/ldap/schema/types';
import { type BeforeAndAfter, SIDES, onBothSides, quoteLine } from './comparison';
import { ORDER_SENSITIVE } from './line-order';
import type { DirectiveChange } from './types';

interface Item {
  readonly name: DirectiveName;
  readonly meaning: string;
  readonly span: Span;
  /** Set in a list that spans sections. */
  readonly section?: string;
}

/** The lines of one directive in one section. Those that open a database or an overlay have no settings. */
interface Lines {
  readonly section: string;
  readonly items: Item[];
  readonly settings: Setting[];
}

interface Outline {
  /** By section and directive. */
  readonly lines: Map<string, Lines>;
  /** By section. It is undefined where several blocks share the section's name. */
  readonly blocks: Map<string, TextBlock | undefined>;
}

/** These are not compared as lines: the settings and definitions that they bring in are. */
const STRUCTURE: readonly CurrentName[] = [
  'include',
  'database',
  'overlay',
  'backend',
  'attributetype',
  'objectclass',
  'objectidentifier',
];

function outlineOf(config: Config): Outline {
  const outline: Outline = { lines: new Map(), blocks: new Map() };
  const linesOf = (section: string, name: CurrentName): Lines =>
    valueAt(outline.lines, `${section}\n${name}`, () => ({ section, items: [], settings: [] }));
  const addSection = (section: string, block: TextBlock): void => {
    const { database, overlay } = block;
    const parent = database ?? config.global;
    outline.blocks.set(section, outline.blocks.has(section) ? undefined : block);
    for (const setting of (overlay ?? parent).settings)
      if (!isDirective(setting.entry, ...STRUCTURE))
        linesOf(section, currentName(setting.entry)).settings.push(setting);
    for (const each of overlay ? [] : parent.overlays) {
      linesOf(section, 'overlay').items.push({ name: 'overlay', meaning: each.name, span: each.span });
      addSection(`${section}, overlay ${each.name}`, { ...block, overlay: each });
    }
  };
  addSection('global', { config });
  for (const database of config.databases) {
    const { type, suffixes, settings, span } = database;
    if (type !== 'config')
      linesOf('global', 'database').items.push({
        name: 'database',
        meaning: `${type} ${suffixes.join()}`,
        span,
      });
    if (type !== 'config' || settings.length > 0) addSection(sectionName(database), { config, database });
  }
  for (const { items, settings } of outline.lines.values())
    for (const setting of settings)
      for (const meaning of lineMeanings(setting, settings.length > 1, config.schema))
        items.push({ name: setting.entry.name, meaning, span: setting.directive.span });
  return outline;
}

/** The stretches between the items that both lists share. */
function differingStretches(lists: BeforeAndAfter<readonly Item[]>): BeforeAndAfter<Item[]>[] {
  const meanings = onBothSides((side) => lists[side].map(({ meaning }) => meaning));
  const ends = commonPositions(meanings.before, meanings.after);
  ends.push([lists.before.length, lists.after.length]);
  return ends.map(([from, to], index) => {
    const [lastFrom, lastTo] = ends[index - 1] ?? [-1, -1];
    return { before: lists.before.slice(lastFrom + 1, from), after: lists.after.slice(lastTo + 1, to) };
  });
}

function compareLists(
  section: string,
  lists: BeforeAndAfter<readonly Item[]>,
  configs: BeforeAndAfter<Config>,
): DirectiveChange[] {
  const stretches = differingStretches(lists);
  const added = new Set(stretches.flatMap(({ after }) => after));
  const byMeaning = new Map([...added].map((item) => [item.meaning, item]));
  const removedMeanings = new Set(stretches.flatMap(({ before }) => before.map(({ meaning }) => meaning)));
  const change = (kind: DirectiveChange['kind'], before?: Item, after?: Item): DirectiveChange => ({
    kind,
    section: (after ?? before)?.section ?? section,
    name: (after ?? before)?.name ?? '',
    before: before && quoteLine(configs.before, before.span),
    after: after && quoteLine(configs.after, after.span),
  });
  const changes = stretches.flatMap((stretch) => {
    const replacements = stretch.after.filter(({ meaning }) => !removedMeanings.has(meaning)).reverse();
    return stretch.before.map((before) => {
      const moved = byMeaning.get(before.meaning);
      if (moved && added.delete(moved)) return change('moved', before, moved);
      const replacement = replacements.pop();
      return replacement && added.delete(replacement)
        ? change('changed', before, replacement)
        : change('removed', before);
    });
  });
  return [...changes, ...[...added].map((after) => change('added', undefined, after))];
}

function definitionOf(element: AttributeType | ObjectClass): string {
  return JSON.stringify(element, (field, value: { oid?: string } | undefined) => {
    if (field === 'id' || field === 'description') return undefined;
    return field !== '' && value?.oid ? value.oid : value;
  });
}

/** A schema is compared by what it defines, so that it does not matter which file a definition stands in. */
function schemaChanges(configs: BeforeAndAfter<Config>): DirectiveChange[] {
  if (configs.before.schema.isSameAs(configs.after.schema)) return [];
  const definitions = onBothSides((side) => {
    const { attributeTypes, objectClasses } = configs[side].schema;
    return new Map(
      [...attributeTypes, ...objectClasses].map((element) => [element.name, definitionOf(element)]),
    );
  });
  const names = new Map<DirectiveChange['kind'], string[]>();
  for (const name of new Set(SIDES.flatMap((side) => [...definitions[side].keys()]))) {
    const { before, after } = onBothSides((side) => definitions[side].get(name));
    if (before !== after)
      valueAt(
        names,
        before === undefined ? 'added' : after === undefined ? 'removed' : 'changed',
        () => [],
      ).push(name);
  }
  const shortened = (list: readonly string[]): string =>
    list.length > 8 ? `${list.slice(0, 6).join(', ')} and ${list.length - 6} more` : list.join(', ');
  return [...names].map(([kind, list]) => ({ kind, section: 'schema', name: shortened(list) }));
}

function sectionName({ suffixes, type }: Database): string {
  return `database "${suffixes[0] ?? type}"`;
}

/** Lines that are all still there, but do something else for having passed a line of another directive. */
function orderChanges(configs: BeforeAndAfter<Config>, known: readonly DirectiveChange[]): DirectiveChange[] {
  return ORDER_SENSITIVE.flatMap(({ includes, effectOf }) => {
    const statements = onBothSides((side) => configs[side].statements.filter(includes));
    const names = new Set<string | undefined>(
      SIDES.flatMap((side) => statements[side].map(({ entry }) => entry?.name)),
    );
    if (known.some(({ name }) => names.has(name)) || effectOf(configs.before) === effectOf(configs.after))
      return [];
    const lists = onBothSides((side) =>
      statements[side].flatMap(({ entry, directive, value, database }): Item[] => {
        if (!entry) return [];
        const section = database ? sectionName(database) : 'global';
        const meanings = lineMeanings({ entry, directive, value }, false, configs[side].schema);
        return [
          {
            name: entry.name,
            meaning: [section, entry.name, ...meanings].join(),
            span: directive.span,
            section,
          },
        ];
      }),
    );
    // A `database frontend` line may come or go with the move, and means nothing by itself.
    const changes = compareLists('global', lists, configs);
    const moves = changes.filter(({ kind }) => kind === 'moved');
    return moves.length > 0 ? moves : changes;
  });
}

export function directiveChanges(configs: BeforeAndAfter<Config>): DirectiveChange[] {
  const outlines = onBothSides((side) => outlineOf(configs[side]));
  const changes = [...new Map([...outlines.after.lines, ...outlines.before.lines])].flatMap(
    ([key, { section }]) => {
      const lines = onBothSides((side) => outlines[side].lines.get(key));
      const found = compareLists(
        section,
        onBothSides((side) => lines[side]?.items ?? []),
        configs,
      );
      // Lines may differ one by one and still do the same together, such as a default that is spelled out.
      const { before, after } = onBothSides((side) => {
        const block = outlines[side].blocks.get(section);
        return block && { block, settings: lines[side]?.settings ?? [] };
      });
      return found.length > 0 && before && after && linesMeanTheSame(before, after) ? [] : found;
    },
  );
  // One line may hold several values.
  return [
    ...new Map(changes.map((change) => [JSON.stringify(change), change])).values(),
    ...orderChanges(configs, changes),
    ...schemaChanges(configs),
  ];
}
