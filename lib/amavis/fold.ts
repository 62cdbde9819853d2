/** amavis works on bytes, so only ASCII letters have a case. */
export function asciiLowerCase(text: string): string {
  return text.replace(/[A-Z]+/g, (run) => run.toLowerCase());
}

/** How IDNA2003 folds most characters. `idn-facts.json` lists the exceptions. */
export function usualFolding(character: string): string {
  const foldCase = (text: string): string => [...text].map((one) => one.toUpperCase().toLowerCase()).join('');
  return foldCase(foldCase(character).normalize('NFKC')).normalize('NFKC');
}
