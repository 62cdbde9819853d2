// Reads the records of a change file without their server: new entries together, and each modification by itself.
import type { Change } from '@/lib/ldap/ldif/change';
import { OPERATIONS, splitRecord } from '@/lib/ldap/ldif/change';
import type { LdifLine, LdifRecord } from '@/lib/ldap/ldif/read';
import { entriesNamed } from '../catalog/catalog';
import { readTree } from '../cn-config/reader';
import { TreeReader } from '../cn-config/tree';
import { ConfigBuilder, type KnownSchema } from '../loading/builder';
import type { Config } from '../model/types';
import type { Release } from '../release';
import type { SourceFile } from '../source';
import { readAlone } from './assumptions';

export interface ChangeRecord {
  readonly change: Change;
  readonly record: LdifRecord;
}

interface Part {
  /** `name` stands for a change whose values mean nothing new: only its DN and attribute are checked. */
  readonly operation: 'entries' | 'add' | 'replace' | 'name';
  readonly records: LdifRecord[];
}

export interface LoadedPart {
  readonly operation: Part['operation'];
  readonly config: Config;
}

/** Each operation's line, followed by its values. */
function modificationLines(record: LdifRecord): LdifLine[][] {
  const groups: LdifLine[][] = [[]];
  for (const line of splitRecord(record).body) {
    if (line.name === '-') groups.push([]);
    else groups.at(-1)?.push(line);
  }
  return groups;
}

function partsOfModify(record: LdifRecord): Part[] {
  return modificationLines(record).flatMap(([head, ...values]): Part[] => {
    const operation = OPERATIONS.find((name) => name === head?.name.toLowerCase());
    if (!head || !operation) return [];
    if (values.length > 0 && (operation === 'add' || operation === 'replace'))
      return [{ operation, records: [{ ...record, lines: values }] }];
    const name = String(head.value).trim();
    // Replacing with nothing succeeds even where the attribute cannot stand.
    const isHarmless = operation === 'replace' && entriesNamed(name).length > 0;
    const named = { ...head, name, value: '', start: head.valueStart, valueStart: head.end };
    return [{ operation: 'name', records: [{ ...record, lines: isHarmless ? [] : [named] }] }];
  });
}

function partsOf(changes: readonly ChangeRecord[]): Part[] {
  const parts: Part[] = [];
  for (const { change, record } of changes) {
    const last = parts.at(-1);
    if (change.kind === 'modify') parts.push(...partsOfModify(record));
    else if (change.kind !== 'add') parts.push({ operation: 'name', records: [{ ...record, lines: [] }] });
    else if (last?.operation === 'entries') last.records.push(record);
    else parts.push({ operation: 'entries', records: [record] });
  }
  return parts;
}

function readPart(
  { operation, records }: Part,
  file: SourceFile,
  release: Release,
  known: KnownSchema,
): ConfigBuilder {
  const builder = new ConfigBuilder(release, 'cn-config', 'config-changes', known);
  builder.isModification = operation !== 'entries';
  builder.files.set(file.path, file);
  const reader = new TreeReader(builder, () => undefined);
  for (const record of records) reader.add(record, file);
  if (!builder.isModification) builder.entries = reader.root;
  readTree(builder, reader.root);
  if (operation === 'name') {
    const [{ dnLine } = { dnLine: { end: 0 } }] = records;
    const aboutNames = builder.diagnostics
      .splice(0)
      .filter(({ code, span }) => code === 'unknown-directive' || span.start < dnLine.end);
    builder.diagnostics.push(...aboutNames);
  }
  return builder;
}

/** Definitions that an earlier record adds are known to the later ones. */
export function loadChangeParts(
  file: SourceFile,
  changes: readonly ChangeRecord[],
  release: Release,
): LoadedPart[] {
  const parts = partsOf(changes);
  const builders = readAlone(release, (known) => parts.map((part) => readPart(part, file, release, known)));
  return builders.map((builder, index) => ({
    operation: parts[index]?.operation ?? 'name',
    config: builder.toConfig(),
  }));
}
