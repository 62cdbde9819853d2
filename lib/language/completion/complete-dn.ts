import { CompletionItemKind, type CompletionItem } from 'vscode-languageserver-types';
import type { Document } from '../analysis';

/** Finds DNs in the dataset that hold the text. */
export type DnSource = (typed: string) => Promise<readonly string[]>;

export interface DnSlot {
  readonly typed: string;
  /** Where the argument begins, where the DN begins within it, and the cursor. */
  readonly wordStart: number;
  readonly start: number;
  readonly offset: number;
}

/** Replaces the whole DN at the cursor, with the quotes and backslashes that make slapd read it back as given. */
function writerFor(
  document: Document,
  { wordStart, start, offset }: DnSlot,
): (dn: string) => CompletionItem['textEdit'] {
  const { text } = document.file;
  const isQuoteOpen = text.slice(wordStart, start).replace(/\\./g, '').split('"').length % 2 === 0;
  const ahead = text.slice(offset, offset + 2000);
  const toClosingQuote = /^[^"\n]*"(?=\s|$)/.exec(ahead)?.[0];
  const rest = (isQuoteOpen ? toClosingQuote : /^\S*/.exec(ahead)?.[0]) ?? '';
  const range = document.rangeOf({ start, end: offset + rest.length });
  // cn=config keeps backslashes as they are, and a value that is only a DN takes no quotes.
  const isBare = document.isLdif && /:\s*$/.test(text.slice(Math.max(0, start - 3), start));
  return (dn) => {
    const escaped = document.isLdif ? dn : dn.replace(/["\\]/g, '\\$&');
    return { range, newText: isBare ? dn : `${isQuoteOpen ? '' : '"'}${escaped}"` };
  };
}

export async function completeDn(
  document: Document,
  slot: DnSlot,
  findDns: DnSource,
): Promise<CompletionItem[]> {
  const needle = slot.typed.toLowerCase();
  const configured = document.config.databases
    .flatMap(({ suffixes, rootDn }): string[] => [...suffixes, rootDn ?? ''])
    .filter((dn) => dn !== '' && dn.includes(needle));
  const dns = new Map([...configured, ...(await findDns(slot.typed))].map((dn) => [dn.toLowerCase(), dn]));
  if (dns.has(needle)) return [];
  const write = writerFor(document, slot);
  return [...dns.values()].map((dn, index) => ({
    label: dn,
    kind: CompletionItemKind.Reference,
    // The DNs are already filtered and ranked, so the editor should not do that again.
    filterText: document.file.text.slice(slot.start, slot.offset) || dn,
    sortText: String(index).padStart(4, '0'),
    textEdit: write(dn),
  }));
}
