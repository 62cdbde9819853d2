export type SourceEncoding = 'utf-8' | 'utf-8-bom' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** A file's text, without its byte-order mark, and the encoding that gives its bytes back. */
export interface SourceFile {
  readonly path: string;
  readonly text: string;
  readonly encoding: SourceEncoding;
}

export function sourceFromText(path: string, text: string): SourceFile {
  return { path, text, encoding: 'utf-8' };
}
