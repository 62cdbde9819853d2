import {
  Document,
  type LineCounter,
  YAMLMap,
  YAMLParseError,
  YAMLSeq,
  isMap,
  isSeq,
  parseDocument,
} from 'yaml';

const TOO_DEEP = 'RESOURCE_EXHAUSTION';

/** On deep nesting the yaml library overflows its stack, and throws or reports many errors. This gives one. */
export function parseYaml(text: string, lineCounter?: LineCounter): Document {
  try {
    const document = parseDocument(text, { lineCounter, prettyErrors: false });
    if (!document.errors.some(({ code }) => code === TOO_DEEP)) return document;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  const refused = new Document();
  refused.errors.push(new YAMLParseError([0, 0], TOO_DEEP, 'The file is nested too deeply.'));
  return refused;
}

/** The list at a path, in block style. It is made if it is missing. */
export function listAt(document: Document, path: readonly string[]): YAMLSeq {
  const parent = path.slice(0, -1);
  if (parent.length > 0 && !isMap(document.getIn(parent, true))) document.setIn(parent, new YAMLMap());
  const written = document.getIn(path, true);
  const list = isSeq(written) ? written : new YAMLSeq();
  if (list !== written) document.setIn(path, list);
  list.flow = false;
  return list;
}
