// A pulled text is mostly schema. In a workspace each schema gets a file, so that the main one stays readable.
import { coreTable } from '@/lib/config/catalog/catalog';
import { belongsInSchemaEntry } from '@/lib/config/cn-config/entry-kinds';
import { SCHEMA_HEADING } from '@/lib/config/convert/builtin-schemas';
import { DEFAULT_RELEASE } from '@/lib/config/release';
import { lineBreakOf, sourceFromText, type SourceFile } from '@/lib/config/source';
import { parseConf, type ConfLine } from '@/lib/config/syntax/conf-parser';
import { fileAt, type Snapshot } from '@/lib/workspace/snapshot';

const SCHEMA_PATH = /^schema\/(\w[\w.-]*)\.schema$/;

function isDefinition(line: ConfLine): boolean {
  if (line.kind !== 'directive') return false;
  const entry = coreTable(DEFAULT_RELEASE).keyword(line.directive.keyword.value);
  return !!entry && belongsInSchemaEntry(entry);
}

function headingOf(line: ConfLine): string | undefined {
  return line.kind === 'comment' ? SCHEMA_HEADING.exec(line.text.value)?.[1] : undefined;
}

function includedBy(line: ConfLine): string | undefined {
  if (line.kind !== 'directive' || line.directive.keyword.value.toLowerCase() !== 'include') return undefined;
  return line.directive.args[0]?.value;
}

/** Returns the main file with its schema files inlined, as a pull prints it, and the remaining files. */
export function joinSchemas(snapshot: Snapshot, main: SourceFile): { text: string; others: SourceFile[] } {
  const others = new Set(snapshot.files);
  const lineBreak = lineBreakOf(main.text);
  const parts = parseConf(main).lines.map((line) => {
    const path = includedBy(line) ?? '';
    const [name, file] = [SCHEMA_PATH.exec(path)?.[1], fileAt(snapshot, path)];
    if (!name || !file) return main.text.slice(line.extent.start, line.extent.end);
    others.delete(file);
    return `# Schema: ${name}${lineBreak}${file.text.trimEnd()}${lineBreak}`;
  });
  return { text: parts.join(''), others: [...others] };
}

/**
 * Returns the main file, then a file for the definitions under each `# Schema:` heading. It overwrites none
 * of `others`.
 */
export function splitSchemas(whole: SourceFile, others: readonly SourceFile[]): SourceFile[] {
  const { lines } = parseConf(whole);
  const taken = new Set([whole, ...others].map(({ path }) => path));
  const schemas: SourceFile[] = [];
  let [text, copied] = ['', 0];
  for (const [at, heading] of lines.entries()) {
    const name = headingOf(heading);
    const path = `schema/${name}.schema`;
    if (!name || taken.has(path)) continue;
    const rest = lines.slice(at + 1);
    const end = rest.findIndex(
      (line) => headingOf(line) ?? (line.kind === 'directive' && !isDefinition(line)),
    );
    const last = (end < 0 ? rest : rest.slice(0, end)).findLast(isDefinition);
    if (!last) continue;
    const before = whole.text.slice(copied, heading.extent.start);
    const followsSchema = schemas.length > 0 && before.trim() === '';
    text += `${followsSchema ? '' : before}include ${path}${lineBreakOf(whole.text)}`;
    schemas.push(sourceFromText(path, whole.text.slice(heading.extent.end, last.extent.end)));
    taken.add(path);
    copied = last.extent.end;
  }
  return [sourceFromText(whole.path, text + whole.text.slice(copied)), ...schemas];
}
