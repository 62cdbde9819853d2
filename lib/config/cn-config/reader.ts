// Reads a cn=config tree into a builder, entry by entry.
import { coreTable, keywordTable } from '../catalog/catalog';
import { BACKENDS, OVERLAYS } from '../catalog/modules';
import { type DirectiveName, isAttribute } from '../catalog/names';
import { applyDirective } from '../loading/apply';
import type { ConfigBuilder } from '../loading/builder';
import { type ReadFile, followInclude } from '../loading/includes';
import type { SourceFile } from '../source';
import { opaqueWord } from '../syntax/word';
import { readAttributes } from './attributes';
import {
  belongsInDatabaseEntry,
  belongsInFrontendEntry,
  belongsInGlobalEntry,
  belongsInModuleEntry,
  belongsInSchemaEntry,
  isModuleList,
} from './entry-kinds';
import { type LdifNode, TreeReader, positionOf } from './tree';
import { readAttributeValue, toDirective, withoutIndex } from './values';

const KINDS = ['include', 'module', 'schema', 'olcbackend', 'olcdatabase', 'olcoverlay'];

function kindOf({ type, name, record }: LdifNode): string {
  if (type !== 'cn') return type;
  return isModuleList(
    name,
    record?.lines.map(({ value }) => value),
  )
    ? 'module'
    : name.toLowerCase();
}

function childrenOf(node: LdifNode): LdifNode[] {
  return node.children.toSorted(
    (a, b) => KINDS.indexOf(kindOf(a)) - KINDS.indexOf(kindOf(b)) || a.index - b.index,
  );
}

/** Applies the `database`, `overlay` or `backend` line that an entry's name stands for. */
function openBlock(builder: ConfigBuilder, node: LdifNode, keyword: DirectiveName): void {
  const entry = coreTable(builder.release).keyword(keyword);
  const record = firstRecord(node);
  if (!entry || !record) return;
  const line = node.record?.lines.find(({ name }) => name.toLowerCase() === node.type);
  const value = line
    ? withoutIndex(readAttributeValue(record.file, line))
    : { name: opaqueWord(keyword, record.span), value: opaqueWord(node.name, record.span) };
  applyDirective(builder, toDirective(value, 'words'), { entry });
}

function firstRecord(node: LdifNode): LdifNode['record'] {
  return node.record ?? node.children.map(firstRecord).find(Boolean);
}

function reportUnknownEntry(builder: ConfigBuilder, node: LdifNode): void {
  const span = firstRecord(node)?.span;
  if (!span) return;
  if (node.type === 'olcoverlay')
    return builder.warn(
      'unknown-entry',
      span,
      'slapd refuses an overlay here: its entry belongs below that of a database.',
    );
  // Some overlays keep entries of their own, which are named by an attribute that their module brings.
  const isPossible = builder.overlay || builder.hasUnknownModule || builder.schema.attributeType(node.type);
  if (isPossible)
    builder.warn(
      'unknown-entry',
      span,
      'This kind of entry is not known here, so it is neither checked nor converted.',
    );
  else builder.error('invalid-ldif', span, `No entry of cn=config is named by ${node.type}.`);
}

function readOverlay(builder: ConfigBuilder, node: LdifNode): void {
  openBlock(builder, node, 'overlay');
  const { overlay, release } = builder;
  if (!overlay) return;
  const own = keywordTable('overlay', overlay.name, release);
  const hasUnknownOwner = !OVERLAYS.has(overlay.name);
  readAttributes(builder, node, {
    tables: [own, coreTable(release)],
    allows: ({ name }) => name === 'disabled',
    overlay,
    hasUnknownOwner,
  });
  for (const child of childrenOf(node)) {
    const table = overlay.name === 'chain' ? own : keywordTable('backend', child.name.toLowerCase(), release);
    // slapd writes the defaults of an ordinary database into an inner one, where they do nothing.
    if (child.type !== 'olcdatabase') reportUnknownEntry(builder, child);
    else
      readAttributes(
        builder,
        withAttributes(child, (name) => !coreTable(release).attribute(name)),
        { tables: [table], overlay },
      );
  }
  builder.overlay = undefined;
}

function withAttributes(node: LdifNode, keep: (name: string) => boolean): LdifNode {
  const lines = node.record?.lines.filter(({ name }) => keep(name)) ?? [];
  return { ...node, record: node.record && { ...node.record, lines } };
}

/** A server that runs from slapd.conf shows that file's own definitions here, ahead of the schemas they need. */
function splitRoot(root: LdifNode): [beforeSchemas: LdifNode, afterSchemas: LdifNode] {
  const has = (wanted: string): boolean => !!root.record?.lines.some(({ name }) => name === wanted);
  const runsFromFile = has('olcConfigFile') && !has('olcConfigDir');
  const isLate = (name: string): boolean =>
    runsFromFile && isAttribute(name, 'olcAttributeTypes', 'olcObjectClasses', 'olcDitContentRules');
  return [withAttributes(root, (name) => !isLate(name)), withAttributes(root, isLate)];
}

/** Reading one entry. */
interface Step {
  readonly node: LdifNode;
  readonly read: () => void;
}

function readDatabase(builder: ConfigBuilder, node: LdifNode): void {
  openBlock(builder, node, 'database');
  if (builder.database && builder.piece && (!node.record || builder.isModification))
    builder.database.isPartial = true;
  const type = builder.database?.type ?? 'frontend';
  readAttributes(builder, node, {
    tables: [coreTable(builder.release), keywordTable('backend', type, builder.release)],
    allows: builder.database ? belongsInDatabaseEntry : belongsInFrontendEntry,
    hasUnknownOwner: !BACKENDS.has(type),
  });
}

function readBelowDatabase(builder: ConfigBuilder, node: LdifNode): void {
  const own = keywordTable('backend', builder.database?.type ?? 'frontend', builder.release);
  if (node.type === 'olcoverlay') readOverlay(builder, node);
  else if (node.type.endsWith('metasub')) readAttributes(builder, node, { tables: [own] });
  else reportUnknownEntry(builder, node);
}

function databaseSteps(builder: ConfigBuilder, node: LdifNode): Step[] {
  let opened: ConfigBuilder['database'];
  const open = (): void => {
    readDatabase(builder, node);
    opened = builder.database;
  };
  const below = childrenOf(node).map((child) => ({
    node: child,
    read(): void {
      builder.database = opened;
      readBelowDatabase(builder, child);
    },
  }));
  return [{ node, read: open }, ...below];
}

function readSchemaEntry(builder: ConfigBuilder, node: LdifNode, schemaName = node.name): void {
  const { include } = node;
  if (include) {
    followInclude(builder, include, include.rest, () => undefined, []);
    builder.statements.push({
      directive: include,
      entry: coreTable(builder.release).keyword('include'),
      database: undefined,
      overlay: undefined,
    });
  }
  readAttributes(builder, node, {
    tables: [coreTable(builder.release)],
    allows: belongsInSchemaEntry,
    schemaName,
  });
}

function schemasBelow({ children }: LdifNode): LdifNode[] {
  return children.toSorted((a, b) => a.index - b.index).flatMap((child) => [child, ...schemasBelow(child)]);
}

function schemaSteps(builder: ConfigBuilder, schemas: LdifNode, lateRoot: LdifNode): Step[] {
  // The values of cn=schema itself only show what is built into slapd, unless they are being added.
  const nodes = [...(builder.isModification ? [schemas] : []), ...schemasBelow(schemas)];
  return [
    ...nodes.map((node) => ({ node, read: () => readSchemaEntry(builder, node) })),
    { node: nodes.at(-1) ?? schemas, read: () => readSchemaEntry(builder, lateRoot, 'local') },
  ];
}

function readOtherEntry(builder: ConfigBuilder, node: LdifNode): void {
  const kind = kindOf(node);
  if (kind === 'module')
    readAttributes(builder, node, { tables: [coreTable(builder.release)], allows: belongsInModuleEntry });
  else if (kind === 'olcbackend') {
    openBlock(builder, node, 'backend');
    readAttributes(builder, node, {
      tables: [keywordTable('backend', node.name.toLowerCase(), builder.release)],
    });
  } else if (kind !== 'include') reportUnknownEntry(builder, node);
}

/** `below` lists the other files of a slapd.d folder, whose main file is `cn=config.ldif`. */
export function readCnConfig(
  builder: ConfigBuilder,
  main: SourceFile,
  below: readonly SourceFile[],
  read: ReadFile,
): void {
  const reader = new TreeReader(builder, read);
  reader.readFile(main);
  const folderLength = main.path.length - '.ldif'.length + 1;
  for (const file of below) reader.readFile(file, file.path.slice(folderLength).split(/[\\/]/).slice(0, -1));
  builder.entries = reader.root;
  readTree(builder, reader.root);
}

/** slapd reads its slapd.d kind by kind. slapadd takes the entries of an LDIF as they come. */
export function readTree(
  builder: ConfigBuilder,
  root: LdifNode,
  order: 'by-kind' | 'as-written' = 'by-kind',
): void {
  // The top entry may stand in an included file.
  if (root.record && builder.piece !== 'config-changes') builder.piece = undefined;
  // Without its top entry or any schema, this is an extract of a configuration.
  builder.isIncomplete ||=
    !!builder.piece || !root.record || !root.children.some((child) => kindOf(child) === 'schema');
  const [early, late] = splitRoot(root);
  readAttributes(builder, early, { tables: [coreTable(builder.release)], allows: belongsInGlobalEntry });
  const steps = childrenOf(root).flatMap((node): Step[] => {
    if (kindOf(node) === 'schema') return schemaSteps(builder, node, late);
    if (kindOf(node) === 'olcdatabase') return databaseSteps(builder, node);
    return [{ node, read: () => readOtherEntry(builder, node) }];
  });
  if (order === 'as-written') steps.sort((a, b) => positionOf(a.node) - positionOf(b.node));
  for (const step of steps) if (!builder.hasGivenUp) step.read();
}
