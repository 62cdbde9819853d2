// Entries and changes in plain words, without secrets.
import { commonPositions } from '@/lib/base/common-positions';
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import type { AnyAttributeName, DirectiveName } from '@/lib/config/catalog/names';
import { isDefault } from '@/lib/config/meaning/defaults';
import { type ConfigValue, sameTexts, valueText } from '@/lib/config/meaning/values';
import { attributesOfNodes } from '../model/pairing';
import type { ConfigNode } from '../model/tree';
import { maskValue } from './mask';

/** Such as `the memberof overlay of the database dc=example,dc=com`. */
export function describeNode(node: ConfigNode): string {
  const { name, parent } = node;
  switch (node.kind) {
    case 'global':
      return 'the global settings';
    case 'modules':
      return 'the modules';
    case 'schema':
      return node.number === undefined ? 'the built-in schema' : `the schema ${name}`;
    case 'backend':
      return `the ${name} backend`;
    case 'database': {
      const [suffix] = node.texts('olcSuffix');
      if (suffix !== undefined) return `the database ${suffix || '""'}`;
      return node.is('frontend') ? 'the frontend' : `the ${name} database`;
    }
    case 'overlay':
      return `the ${name} overlay of ${parent && describeNode(parent)}`;
    case 'other': {
      const uri = node.texts('olcDbURI')[0]?.replaceAll('"', '');
      return `${uri ? `the target ${uri}` : `the entry ${node.rdn}`} of ${parent && describeNode(parent)}`;
    }
  }
}

/** The name of an attribute's directive, or else the attribute itself. */
export function settingName(node: ConfigNode, attribute: AnyAttributeName): string {
  return node.entryOf(attribute)?.name ?? attribute;
}

export function shownValue(attribute: string, item: ConfigValue): string {
  const masked = maskValue(attribute, item.value);
  return typeof masked === 'string' ? masked : `(${masked.base64.length} characters of base64)`;
}

function shownLine(node: ConfigNode, attribute: AnyAttributeName, item: ConfigValue): string {
  const value = shownValue(attribute, item).trim().replace(/\s+/g, ' ');
  return node.entryOf(attribute)?.form === 'keyword' ? value : `${settingName(node, attribute)} ${value}`;
}

type Noun = readonly [singular: string, plural?: string];

const NOUNS: Readonly<Record<string, Noun>> = {
  access: ['access rule'],
  limits: ['limits rule'],
  index: ['index', 'indexes'],
  'authz-regexp': ['identity mapping'],
  moduleload: ['module'],
  attributetype: ['attribute type'],
  objectclass: ['object class', 'object classes'],
} satisfies Partial<Record<DirectiveName, Noun>>;

function phrase(name: string, before: number, removed: number, added: number): string {
  const noun = NOUNS[name];
  if (!noun)
    return `${before === 0 ? 'set' : removed === before && added === 0 ? 'remove' : 'change'} ${name}`;
  const verb = removed === 0 ? 'add' : added === 0 ? 'remove' : 'change';
  return `${verb} ${countOf(Math.max(removed, added), ...noun)}`;
}

export interface Description {
  readonly phrases: string;
  readonly details: string[];
}

/** What differs between two states of one entry. */
export function describeChange(from: ConfigNode, to: ConfigNode): Description {
  const phrases: string[] = [];
  const details: string[] = [];
  for (const name of attributesOfNodes(to, from)) {
    const [before, after] = [from.items(name), to.items(name)];
    if (sameTexts(before, after)) continue;
    const common = commonPositions(before.map(valueText), after.map(valueText));
    const [removed, added] = [before, after].map((items, side) => {
      const kept = new Set(common.map((pair) => pair[side]));
      return items.filter((_, at) => !kept.has(at));
    }) as [ConfigValue[], ConfigValue[]];
    phrases.push(phrase(settingName(to, name), before.length, removed.length, added.length));
    details.push(
      ...removed.map((item) => `- ${shownLine(to, name, item)}`),
      ...added.map((item) => `+ ${shownLine(to, name, item)}`),
    );
  }
  return { phrases: phrases.length > 0 ? listed(phrases) : '', details };
}

export function describeEntry(node: ConfigNode, sign: '+' | '-'): string[] {
  return [...node.attributes.values()]
    .filter((attribute) => !isDefault(attribute, node))
    .flatMap(({ name, items }) => items.map((item) => `${sign} ${shownLine(node, name, item)}`));
}
