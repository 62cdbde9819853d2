// The outline of certificates and revocation lists (RFC 5280), which is all that slapd checks of them.
import { elementsOf, type BerElement } from '../ber';
import { toBytes, type Value } from '../value';

/** A letter for each tag, so that a pattern can describe a list of elements. */
const LETTERS: Readonly<Record<number, string>> = { 0x02: 'i', 0x03: 'b', 0x17: 't', 0x18: 't', 0x30: 's' };

/** `x` is a tag of the context, such as that of the version or the extensions. */
function outlineOf(elements: readonly BerElement[]): string {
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
