// The short form in which the catalog is written.
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Grammar } from '../grammar';
import { attribute, dn, dnAttribute, objectClass } from '../grammars/names';
import { INT_MAX, duration, integer, onOff, unsigned, unsignedLong } from '../grammars/numbers';
import { each, one, oneOf, text } from '../grammars/pieces';
import { type Release, releasesBetween } from '../release';
import { moduleInfo } from './modules';
import type { CatalogEntry, Owner, ValueForm } from './types';

/** What a directive takes. The number of arguments is read off `usage`: `[…]` is optional, `...` repeats. */
export interface Shape {
  readonly usage: string;
  readonly grammar: Grammar<unknown>;
  readonly form: ValueForm;
}

type Derived = 'name' | 'aliases' | 'attribute' | 'attributeAliases' | 'owner' | 'releases' | 'help';

export type Details = Partial<Omit<CatalogEntry, Derived | keyof Shape>> & {
  readonly since?: Release;
  readonly until?: Release;
};

/** Keywords and attributes are lists split by spaces, the usual name first. */
export type Row = readonly [
  keywords: string,
  attributes: string,
  shape: Shape,
  help: string,
  details?: Details,
];

export function takes(usage: string, grammar: Grammar<unknown>, form: ValueForm = 'words'): Shape {
  return { usage, grammar, form };
}

export function choice(...words: string[]): Shape {
  return takes(words.join('|'), one(oneOf(...words)));
}

export function choices(usage: string, ...words: string[]): Shape {
  return takes(`${usage}...`, each(oneOf(...words)), 'each');
}

export function number(usage: string, lowest = -INT_MAX - 1, highest = INT_MAX): Shape {
  return takes(usage, one(integer(lowest, highest)), 'integer');
}

export function word(usage: string): Shape {
  return takes(usage, one(text));
}

/** One argument, which cn=config holds without quotes. */
export function whole(usage: string): Shape {
  return takes(usage, one(text), 'whole');
}

export const SWITCH = takes('on|off', one(onOff), 'boolean');
export const FLAG = takes('[on|off]', one(onOff, true), 'boolean');
export const COUNT = number('<count>');
export const UNSIGNED = takes('<count>', one(unsigned), 'integer');
export const BYTES = takes('<bytes>', one(unsignedLong), 'integer');
export const SECONDS = number('<seconds>');
export const DURATION = takes('<time>', one(duration()));
export const DN: Shape = takes('[<dn>]', one(dn, ROOT_DN), 'whole');
export const ATTRIBUTE = takes('<attribute>', one(attribute));
export const DN_ATTRIBUTE = takes('<attribute>', one(dnAttribute));
export const CLASS = takes('<class>', one(objectClass));
export const ATTRIBUTES = takes('<attribute>...', each(attribute), 'each');
export const FILE = word('<file>');
export const FOLDER = word('<folder>');
export const ANYTHING = takes('[<argument>...]', each(text));

export const OFF: Details = { default: 'off' };
export const SECRET: Details = { secret: 'arguments' };

function argumentCounts(usage: string): { minArgs: number; maxArgs: number } {
  const parts = usage.match(/(?:\[(?:[^[\]]|\[[^\]]*\])*\]|\([^)]*\)|<[^>]*>|[^\s[(<])+/g) ?? [];
  const required = parts.filter((part) => !/^\[[^[\]]*(\[[^\]]*\][^[\]]*)*\](\.\.\.)?$/.test(part));
  return { minArgs: required.length, maxArgs: /\.\.\.\]?$/.test(usage) ? Infinity : parts.length };
}

function namesIn(list: string): string[] {
  return list.split(' ').filter(Boolean);
}

/** Turns rows into entries. `shared` holds the details that a row has unless it says otherwise. */
export function define(owner: Owner, shared: Details, rows: readonly Row[]): CatalogEntry[] {
  const ownReleases = moduleInfo(owner)?.releases;
  return rows.map(([keywords, attributes, shape, help, own]) => {
    const { since, until, ...details } = { ...shared, ...own };
    const [name = '', ...aliases] = namesIn(keywords);
    const [attribute, ...attributeAliases] = namesIn(attributes);
    return {
      ...{ name, aliases, attribute, attributeAliases, owner, help },
      ...shape,
      ...argumentCounts(shape.usage),
      releases: releasesBetween(since, until).filter((release) => ownReleases?.includes(release) ?? true),
      scope: owner.kind === 'overlay' ? 'overlay' : 'database',
      repeats: shape.form === 'each' ? 'yes' : 'no',
      live: attribute ? 'immediate' : 'never',
      ...details,
    };
  });
}

export const CORE: Owner = { kind: 'core', name: 'core' };

export function backend(name: string, rows: readonly Row[], shared: Details = {}): CatalogEntry[] {
  return define({ kind: 'backend', name }, shared, rows);
}

export function overlay(name: string, rows: readonly Row[], shared: Details = {}): CatalogEntry[] {
  return define({ kind: 'overlay', name }, shared, rows);
}

/** Gives more details to the rows whose keywords match. */
export function amended(rows: readonly Row[], keywords: RegExp, more: Details): Row[] {
  return rows.map((row) =>
    keywords.test(row[0]) ? [row[0], row[1], row[2], row[3], { ...row[4], ...more }] : row,
  );
}

/** The row of an older keyword that does the same as a current one, and shares its grammar. */
export function formerly(keywords: string, [current, , shape, , details]: Row, older: Details = {}): Row {
  const [replacedBy] = namesIn(current);
  return [
    keywords,
    '',
    shape,
    `An older name of ${replacedBy}.`,
    { ...details, since: undefined, replacedBy, ...older },
  ];
}
