/** amavis works on bytes, so only ASCII letters have a case. */
export function asciiLowerCase(text: string): string {
  return text.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

/** What IDNA2003 makes of most characters. `idn-facts.json` lists the others. */
export function usualFolding(character: string): string {
  const foldCase = (text: string): string => [...text].map((one) => one.toUpperCase().toLowerCase()).join('');
  return foldCase(foldCase(character).normalize('NFKC')).normalize('NFKC');
}
