import { decodeText, encodeText } from '../decode';
import { parsed, type Parsed } from '../parsed';
import { fromBytes, isAscii } from '../value';

export interface DecodedLdif {
  readonly text: string;
  /** Set where the encoding had to be guessed. */
  readonly warning?: { readonly line: number; readonly message: string };
}

/**
 * `decodeText` for a dataset, which is never written back. An export in UTF-8 that was edited in another
 * encoding is read line by line, so one stray byte does not garble every accent in the file.
 */
export function decodeLdif(bytes: Uint8Array, fromUtf8 = fromBytes): Parsed<DecodedLdif> {
  const decoded = decodeText(bytes, fromUtf8);
  if (!decoded.ok) return decoded;
  const { encoding } = decoded.value;
  const text = decoded.value.text.includes('\n')
    ? decoded.value.text
    : decoded.value.text.replaceAll('\r', '\n');
  if (encoding !== 'windows-1252') return parsed({ text });

  let firstGuess = 0;
  const lines = text.split('\n').map((line, index) => {
    const asUtf8 = isAscii(line) ? line : fromBytes(encodeText(line, encoding));
    if (typeof asUtf8 === 'string') return asUtf8;
    firstGuess ||= index + 1;
    return line;
  });
  const message =
    'This line is not UTF-8. Such lines are read as Windows-1252: if that is wrong, save the file as UTF-8.';
  return parsed({ text: lines.join('\n').replace(/^\ufeff/, ''), warning: { line: firstGuess, message } });
}
