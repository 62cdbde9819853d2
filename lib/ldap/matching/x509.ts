// The outline of certificates and revocation lists (RFC 5280), which is all that slapd checks of them.
import { toBytes, type Value } from '../value';

interface Element {
  readonly tag: number;
  readonly content: Uint8Array;
}

/** A letter for each tag, so that a pattern can describe a list of elements. */
const LETTERS: Readonly<Record<number, string>> = { 0x02: 'i', 0x03: 'b', 0x17: 't', 0x18: 't', 0x30: 's' };

/** The BER elements in a row, up to the first that is cut short. */
function elementsOf(bytes: Uint8Array = new Uint8Array()): Element[] {
  const elements: Element[] = [];
  for (let at = 0; at + 2 <= bytes.length;) {
    const [tag = 0, first = 0] = bytes.subarray(at, at + 2);
    const start = at + 2 + (first > 0x7f ? first - 0x80 : 0);
    at =
      start +
      (first > 0x7f ? bytes.subarray(at + 2, start).reduce((sum, byte) => sum * 256 + byte, 0) : first);
    if (at <= bytes.length) elements.push({ tag, content: bytes.subarray(start, at) });
  }
  return elements;
}

/** `x` is a tag of the context, such as that of the version or the extensions. */
function outlineOf(elements: readonly Element[]): string {
  return elements.map(({ tag }) => LETTERS[tag] ?? (tag > 0x7f ? 'x' : '?')).join('');
}

function signed(fields: RegExp): (value: Value) => boolean {
  return (value) => {
    const wrapper = elementsOf(toBytes(value));
    const parts = elementsOf(wrapper[0]?.content);
    return (
      wrapper[0]?.tag === 0x30 &&
      outlineOf(parts) === 'ssb' &&
      fields.test(outlineOf(elementsOf(parts[0]?.content)))
    );
  };
}

export const isCertificate = signed(/^x?isssssx{0,3}$/);
export const isRevocationList = signed(/^i?sstt?s?x?$/);
