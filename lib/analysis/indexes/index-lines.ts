// The `index` lines that add what searches lack. slapd takes one line for each attribute.
import { valueAt } from '@/lib/base/memo';
import type { Fix, TextEdit } from '@/lib/config/diagnostic';
import { type ValidSetting, settingsOf } from '@/lib/config/model/settings';
import { addingLines, settingLine } from '@/lib/config/setting-edits';
import { lineBreakOf } from '@/lib/config/source';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { placeOf } from '@/lib/simulator/trace';
import type { LackingIndex } from './lacking-indexes';
import type { AdvisedIndex } from './types';

export type LackingByDatabase = ReadonlyMap<SimulatedDatabase, readonly LackingIndex[]>;

interface NewIndex {
  readonly attribute: AttributeDescription;
  readonly value: string;
  readonly existing: ValidSetting<'index'> | undefined;
}

function newIndexes(database: SimulatedDatabase, lacking: readonly LackingIndex[]): NewIndex[] {
  const settings = settingsOf(database.section, 'index');
  const lineOf = (name: string | undefined): NewIndex['existing'] =>
    settings.find(({ value }) => value.attributes.some((each) => each.name === name));
  const kinds = new Map<AttributeDescription, Set<string>>();
  for (const { attribute, kind } of lacking) {
    // An index of its own ends the use of a supertype's, so it must serve as much.
    const inherited = lineOf(attribute.name) ?? lineOf(attribute.type.superior?.name);
    valueAt(kinds, attribute, () => new Set(inherited?.value.kinds)).add(kind);
  }
  return [...kinds].map(([attribute, all]) => ({
    attribute,
    value: `${attribute.name} ${[...all].join(',')}`,
    existing: lineOf(attribute.name),
  }));
}

export function advisedIndexes(lacking: LackingByDatabase): AdvisedIndex[] {
  return [...lacking].flatMap(([database, own]) =>
    newIndexes(database, own).map(({ attribute, value, existing }) => ({
      attribute: attribute.name,
      suffix: database.suffixes[0] ?? '',
      line: `index ${value}`,
      replaces: existing && placeOf(database.server.config, existing.directive.span),
    })),
  );
}

function editsIn(database: SimulatedDatabase, lacking: readonly LackingIndex[]): TextEdit[] {
  const { config, schema } = database.server;
  const indexes = newIndexes(database, lacking);
  const lineFor = (value: string): string => settingLine(config, 'index', 'olcDbIndex', value);
  const linesFor = (existing: NewIndex['existing']): string[] =>
    indexes.filter((index) => index.existing === existing).map(({ value }) => lineFor(value));
  return [...new Set(indexes.map(({ existing }) => existing))].flatMap((existing) => {
    if (!existing)
      return (database.definition && addingLines(config, database.definition, linesFor(existing))) ?? [];
    const { args, span } = existing.directive;
    const [names = '', ...kinds] = args.map(({ value }) => value);
    const staying = names
      .split(',')
      .filter((name) => name && indexes.every(({ attribute }) => attribute !== schema.describe(name)));
    const rest = staying.length > 0 ? [lineFor([staying.join(','), ...kinds].join(' '))] : [];
    const lineBreak = lineBreakOf(config.files.find(({ path }) => path === span.file)?.text ?? '');
    return { span, text: [...rest, ...linesFor(existing)].join(lineBreak) };
  });
}

export function indexFix(lacking: LackingByDatabase): Fix | undefined {
  const edits = [...lacking].flatMap(([database, own]) => editsIn(database, own));
  const [first, ...more] = advisedIndexes(lacking);
  if (!first || edits.length === 0) return undefined;
  return {
    title: more.length > 0 ? `Add ${more.length + 1} indexes` : `Add "${first.line}"`,
    safe: false,
    edits,
  };
}
