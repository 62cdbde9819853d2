import { isAttribute } from '@/lib/config/catalog/names';

/** An access rule gets a line for each clause. */
export function toLines(attribute: string, value: string): string {
  if (!isAttribute(attribute, 'olcAccess')) return value;
  return value.replace(/"[^"]*"| +by /g, (match) => (match.startsWith('"') ? match : '\n  by '));
}

export function fromLines(text: string): string {
  return text.replace(/\s*\n\s*/g, ' ').trim();
}
