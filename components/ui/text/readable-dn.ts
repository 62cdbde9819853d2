/** The same DN with `\,` for slapd's `\2C`, and so on: people know that form. */
export function readableDn(dn: string): string {
  return dn.replace(/\\(2[C2B]|3[BCDE]|5C|.)/g, (escape, hex: string) =>
    hex.length === 2 ? `\\${String.fromCharCode(parseInt(hex, 16))}` : escape,
  );
}
