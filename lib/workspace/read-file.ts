import { MAX_CONFIG_LINES, countLines, tooManyLines } from '@/lib/config/limits';
import { sourceFromBytes, type SourceFile } from '@/lib/config/source';
import { decodeText } from '@/lib/ldap/decode';
import { MAX_CONFIG_BYTES, pathProblem, tooLarge } from './limits';

/** Why a workspace cannot hold this file, in a sentence that names it. */
export function fileProblem(path: string, bytes: Uint8Array): string | undefined {
  if (bytes.length > MAX_CONFIG_BYTES) return tooLarge(path, MAX_CONFIG_BYTES);
  const decoded = decodeText(bytes);
  if (decoded.ok && countLines(decoded.value.text) > MAX_CONFIG_LINES) return tooManyLines(path);
  return pathProblem(path) ?? (decoded.ok ? undefined : `${path}: ${decoded.error.message}`);
}

/** Decodes a file that is known to be text, and throws if it is not. */
export function decodeSourceFile(path: string, bytes: Uint8Array): SourceFile {
  const source = sourceFromBytes(path, bytes);
  if (!source.ok) throw new Error(`${path}: ${source.error.message}`);
  return source.value;
}
