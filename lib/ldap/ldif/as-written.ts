// A dataset's reader tidies class names, so that an entry can still be explored. A server gets them as written.
import type { Attribute } from '../entry';

const written = new WeakMap<Attribute, Attribute>();

export function noteWrittenForm(tidied: Attribute, original: Attribute): void {
  written.set(tidied, original);
}

export function asWritten(attribute: Attribute): Attribute {
  return written.get(attribute) ?? attribute;
}
