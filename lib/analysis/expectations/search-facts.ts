import type { AnswerEntry } from '@/lib/simulator/answers';
import type { SearchFacts } from './format';

/** FNV-1a. It only has to tell an accident from no change. */
function fingerprintOf(texts: readonly string[]): string {
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(texts.join('\n'))) hash = Math.imul(hash ^ byte, 0x01000193);
  return `fnv-${(hash >>> 0).toString(16)}`;
}

export function searchFactsOf(entries: readonly AnswerEntry[]): SearchFacts {
  const dns = entries.map(({ dn }) => dn);
  const names = new Set<string>();
  let values = 0;
  for (const { attributes } of entries) {
    for (const [name, held] of Object.entries(attributes)) {
      names.add(name);
      values += held.length;
    }
  }
  const fingerprint = fingerprintOf(dns.map((dn) => dn.toLowerCase()).sort());
  return { count: entries.length, dns, fingerprint, attributes: [...names].sort(), values };
}
