export interface BerElement {
  readonly tag: number;
  readonly content: Uint8Array;
}

/** The BER elements in a row, up to the first that is cut short. */
export function elementsOf(bytes: Uint8Array = new Uint8Array()): BerElement[] {
  const elements: BerElement[] = [];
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
