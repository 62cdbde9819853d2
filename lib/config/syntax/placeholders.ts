// Text that a template or a how-to left to be filled in.

export interface Placeholder {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

function anyOf(...patterns: RegExp[]): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join('|'), 'g');
}

/** `${1}`, `${d1}` and `${v1}` are captures in access rules, and rewrite rules have `${map(…)}` of their own. */
const UNMISTAKABLE = [
  /@@?[A-Za-z_]\w*@@?/,
  /\{\{.*?\}\}|\{%.*?%\}|<%.*?%>/,
  /%%?[A-Z][A-Z\d_]{2,}%%?/,
  /[$%#]\{(?![dv]?\d+\})[A-Za-z_][\w.:]*(?:[-=?][^}]*)?\}/,
  /%\([a-z_]\w*\)s/,
  /(?<![A-Za-z\d])__[A-Za-z]\w*?__(?![A-Za-z\d])/,
];

/** A definition has `$` between names, and any text in its description. */
const IN_DEFINITIONS = anyOf(...UNMISTAKABLE);
const IN_SETTINGS = anyOf(
  ...UNMISTAKABLE,
  /(?<![^\s=,"'/:(])\$(?:[A-Za-z_]\w+|\([A-Za-z_][^()]*\))(?![\w$])/,
  /(?<![\\\w])<[A-Za-z][\w .-]+>/,
  /(?<=ldaps?:\/\/)[A-Z][A-Z\d]*(?:_[A-Z\d]+)+\b/,
);
/** A hash or a password may hold any of these by chance, but is not made of one alone. */
const AS_SECRET = new RegExp(
  `^(?:\\{[\\w-]+\\})?(?:${IN_SETTINGS.source}|\\$[A-Z_]{3,}|<[\\w .-]+>|[A-Z]+(?:_[A-Z]+)+|CHANGE-?ME)$`,
);
/** These are ordinary names too, so they count only where slapd refuses the text. */
const IF_REFUSED = anyOf(
  /(?<![\w.{-])[A-Z][A-Z\d]*(?:_[A-Z\d]+)+(?![\w=}-])/,
  /(?<![$\w])\{[a-z][a-z_]+\}|\[[a-z][a-z _-]{3,}\]/,
);
const AS_PART_OF_DN = /(?<=^|[\s,"=])[A-Z]{4,}(?=$|[\s,"])/g;

function all(pattern: RegExp, text: string): Placeholder[] {
  return [...text.matchAll(pattern)].map(({ 0: found, index }) => ({
    text: found,
    start: index,
    end: index + found.length,
  }));
}

/** Placeholders that are hardly anything else, whether or not slapd takes the line. */
export function placeholdersIn(text: string, isDefinition = false): Placeholder[] {
  return all(isDefinition ? IN_DEFINITIONS : IN_SETTINGS, text);
}

export function isPlaceholderSecret(secret: string): boolean {
  return AS_SECRET.test(secret);
}

/** Words in capitals or brackets, which explain an error that lies on them. */
export function likelyPlaceholdersIn(text: string, isDn: boolean): Placeholder[] {
  return [...all(IF_REFUSED, text), ...(isDn ? all(AS_PART_OF_DN, text) : [])];
}
