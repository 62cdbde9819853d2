import { failed, parsed, type Parsed } from '@/lib/ldap/parsed';

/** Reads a whole number. Zero and no text both give undefined. */
export function toCount(text: string): Parsed<number | undefined> {
  return /^\d{0,10}$/.test(text)
    ? parsed(Number(text) || undefined)
    : failed('Give a whole number.', 0, text.length);
}
