// What changed between two configurations, directive by directive and by meaning.
import { diffArrays } from 'diff';
import { meaningOf } from '@/lib/config/meaning/meaning';
import type { Config, Section } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { AttributeType, ObjectClass } from '@/lib/ldap/schema/types';
import { valueAt } from '@/lib/base/memo';
import { type Both, SIDES, both, quote } from './comparison';
import type { DirectiveChange } from './types';

interface Item {
  readonly meaning: string;
  readonly span: Span;
}

/** These show in what they bring. */
const STRUCTURE = /^(include|database|overlay|backend|attribute(type)?|objectclass|objectidentifier)$/i;

/** The lines of each directive in each section, in order. */
function itemsOf({ global, databases }: Config): Map<string, Item[]> {
  const items = new Map<string, Item[]>();
  const add = (section: string, name: string, item: Item): unknown =>
    valueAt(items, `${section}\n${name}`, () => []).push(item);
  const addSection = (
    section: string,
    { settings, overlays }: Pick<Section, 'settings'> & Partial<Section>,
  ): void => {
    for (const setting of settings) {
      if (!STRUCTURE.test(setting.entry.name))
        for (const meaning of meaningOf(setting))
          add(section, setting.entry.name, { meaning, span: setting.directive.span });
    }
    for (const overlay of overlays ?? []) {
      add(section, 'overlay', { meaning: overlay.name, span: overlay.span });
      addSection(`${section}, overlay ${overlay.name}`, overlay);
    }
  };
  addSection('global', global);
  for (const database of databases) {
    const { type, suffixes, settings, span } = database;
    if (type !== 'config') add('global', 'database', { meaning: `${type} ${suffixes.join()}`, span });
    if (type !== 'config' || settings.length > 0) addSection(`database "${suffixes[0] ?? type}"`, database);
  }
  return items;
}

function compareLists(key: string, lists: Both<readonly Item[]>, configs: Both<Config>): DirectiveChange[] {
  const [section = '', name = ''] = key.split('\n');
  const parts = diffArrays([...lists.before], [...lists.after], {
    comparator: (a, b) => a.meaning === b.meaning,
  });
  const added = new Set(parts.flatMap((part) => (part.added ? part.value : [])));
  const byMeaning = new Map([...added].map((item) => [item.meaning, item]));
  const removedMeanings = new Set(
    parts.flatMap((part) => (part.removed ? part.value.map(({ meaning }) => meaning) : [])),
  );
  const change = (kind: DirectiveChange['kind'], before?: Item, after?: Item): DirectiveChange => ({
    kind,
    section,
    name,
    before: before && quote(configs.before, before.span),
    after: after && quote(configs.after, after.span),
  });
  const changes = parts.flatMap((part, index) =>
    (part.removed ? part.value : []).map((before) => {
      const moved = byMeaning.get(before.meaning);
      if (moved && added.delete(moved)) return change('moved', before, moved);
      const replacement = parts[index + 1]?.value.find(
        (item) => added.has(item) && !removedMeanings.has(item.meaning),
      );
      return replacement && added.delete(replacement)
        ? change('changed', before, replacement)
        : change('removed', before);
    }),
  );
  return [...changes, ...[...added].map((after) => change('added', undefined, after))];
}

function definitionOf(element: AttributeType | ObjectClass): string {
  return JSON.stringify(element, (field, value: { oid?: string } | undefined) => {
    if (field === 'id' || field === 'description') return undefined;
    return field !== '' && value?.oid ? value.oid : value;
  });
}

/** A schema is compared by what it defines, so that it does not matter which file a definition stands in. */
function schemaChanges(configs: Both<Config>): DirectiveChange[] {
  if (configs.before.schema.isSameAs(configs.after.schema)) return [];
  const definitions = both((side) => {
    const { attributeTypes, objectClasses } = configs[side].schema;
    return new Map(
      [...attributeTypes, ...objectClasses].map((element) => [element.name, definitionOf(element)]),
    );
  });
  const names = new Map<DirectiveChange['kind'], string[]>();
  for (const name of new Set(SIDES.flatMap((side) => [...definitions[side].keys()]))) {
    const { before, after } = both((side) => definitions[side].get(name));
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

export function directiveChanges(configs: Both<Config>): DirectiveChange[] {
  const items = both((side) => itemsOf(configs[side]));
  const keys = new Set([...items.after.keys(), ...items.before.keys()]);
  const changes = [...keys].flatMap((key) =>
    compareLists(
      key,
      both((side) => items[side].get(key) ?? []),
      configs,
    ),
  );
  // One line may hold several values.
  return [
    ...new Map(changes.map((change) => [JSON.stringify(change), change])).values(),
    ...schemaChanges(configs),
  ];
}
