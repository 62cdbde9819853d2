export interface Reference {
  /** A group of the rule's DN pattern, or of its `val` pattern. */
  readonly from: 'dn' | 'value';
  readonly group: number;
}

/** Text in a `by` clause into which slapd may put what the rule's own patterns captured. */
export interface Template {
  readonly source: string;
  readonly parts: readonly (string | Reference)[];
  readonly references: readonly Reference[];
  /** A `${` is never closed, so the clause never matches. */
  readonly broken: boolean;
  /** What follows a `$` that starts no reference, and is lost. */
  readonly dropped: string;
}

export function plainText(source: string): Template {
  return { source, parts: [source], references: [], broken: false, dropped: '' };
}

// After a `$`, slapd skips ahead to the next `$`, digit or `{`; after `${`, to the next digit.
const PIECES = /([^$]+)|\$([^$\d{]*)(?:(\$)|(\d)|\{(\D*)(?:(\d[^}]*)(\}?))?)?/gs;

export function parseTemplate(source: string): Template {
  const parts: (string | Reference)[] = [];
  let broken = false;
  let dropped = '';
  // `matchAll` would copy the pattern for each call.
  for (let match; (match = PIECES.exec(source));) {
    const { 1: text, 2: skipped = '', 4: digit, 5: letters = '', 6: digits, 7: closing } = match;
    dropped += skipped;
    if (digit !== undefined) {
      parts.push({ from: 'dn', group: Number(digit) });
    } else if (digits !== undefined) {
      broken ||= !closing;
      parts.push({
        from: /v[^d]*$/.test(letters) ? 'value' : 'dn',
        group: Number(digits.replace(/\D/g, '')),
      });
    } else {
      parts.push(text ?? '$');
    }
  }
  return { source, parts, references: parts.filter((part) => typeof part !== 'string'), broken, dropped };
}

/** The text with its references filled in, or undefined if `lookUp` has nothing for one of them. */
export function fillTemplate(
  template: Template,
  lookUp: (reference: Reference) => string | undefined,
): string | undefined {
  if (template.broken) return undefined;
  let text = '';
  for (const part of template.parts) {
    const piece = typeof part === 'string' ? part : lookUp(part);
    if (piece === undefined) return undefined;
    text += piece;
  }
  return text;
}

/** The text of a template that refers to nothing. */
export function fixedText(template: Template): string | undefined {
  return fillTemplate(template, () => undefined);
}
