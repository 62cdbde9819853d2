/** One character for one, whatever its neighbours: slapd knows no final sigma and no two-letter results. */
function lowerCase(character: string): string {
  return character === 'İ' ? 'i' : character.toLowerCase();
}

/** slapd lowers the case first and applies NFKC afterwards, so `™` becomes `TM`. */
export function foldUnicode(text: string, ignoreCase: boolean): string {
  return (ignoreCase ? Array.from(text, lowerCase).join('') : text).normalize('NFKC');
}

/** What is left in ASCII once accents are split off. */
export function asciiSkeleton(text: string): string {
  return text.normalize('NFKD').replace(/[\u0080-\uffff]/g, '');
}
