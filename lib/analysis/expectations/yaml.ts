import { Document, type LineCounter, YAMLParseError, parseDocument } from 'yaml';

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
