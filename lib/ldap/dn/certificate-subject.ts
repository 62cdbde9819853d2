// A certificate's subject as openssl prints it. Only its RFC 2253 form is a DN; the others run the other way round.
import { unescapeValue } from '../value';
import { formatDn } from './dn';

const LABEL = /^\s*subject\s*[=:][ \t]*/i;
const TYPE = String.raw`(?:[a-z][\w-]*|\d+(?:\.\d+)+)`;
/** Without the label, these begin a subject that has its most general part first. */
const GENERAL_FIRST = /^(?:(?:[A-Z]+|emailAddress) = |(?:C|DC|O)=.*, (?:CN|UID|emailAddress)=[^,]*$)/;

/** For each form: what stands between two RDNs, and between two values of one. */
const SEPARATORS = {
  slashes: ['/', String.raw`\+`],
  commas: [', ', String.raw` \+ `],
  lines: [String.raw`\r?\n\s*`, String.raw` \+ `],
} as const;

/** A separator counts outside quotes and escapes, and only where an attribute follows it. */
function splitAt(text: string, separator: string, hasQuotes: boolean): string[] {
  const quoted = hasQuotes ? String.raw`|= ?"(?:\\.|[^"\\])*"` : '';
  const token = new RegExp(String.raw`\\.${quoted}|(${separator})(?=${TYPE} *=)`, 'gis');
  const parts: string[] = [];
  let start = 0;
  for (const { 1: found, index } of text.matchAll(token)) {
    if (found === undefined) continue;
    parts.push(text.slice(start, index));
    start = index + found.length;
  }
  return [...parts, text.slice(start)];
}

function formOf(subject: string, hasLabel: boolean): keyof typeof SEPARATORS | undefined {
  if (subject.startsWith('/')) return 'slashes';
  if (!hasLabel) return GENERAL_FIRST.test(subject) ? 'commas' : undefined;
  if (subject.includes('\n')) return 'lines';
  return /^[\w.-]+ = /.test(subject) || splitAt(subject, ', ', true).length > 1 ? 'commas' : undefined;
}

/** The subject as a DN, the way slapd sees it. A DN stays as it is. */
export function subjectAsDn(text: string): string {
  const subject = text.replace(LABEL, '').replace(/^\s+|[\r\n]+$/g, '');
  const form = formOf(subject, LABEL.test(text));
  if (!form) return subject;
  const [betweenRdns, betweenValues] = SEPARATORS[form];
  const hasQuotes = form === 'commas';
  const rdns = splitAt(subject.replace(/^\//, ''), betweenRdns, hasQuotes).map((rdn) =>
    splitAt(rdn, betweenValues, hasQuotes).map((part) => {
      const [, type = '', written = ''] = /^([^=]*?) *(?:= ?(.*))?$/s.exec(part) ?? [];
      const bare = hasQuotes ? written.replace(/^"(.*)"$/s, '$1') : written;
      // The form with lines escapes characters, and the others the bytes of UTF-8.
      const value =
        form === 'lines'
          ? bare.replace(/\\U([\da-f]{4})|\\([\da-f]{2})/gi, (_, wide?: string, narrow?: string) =>
              String.fromCharCode(parseInt(wide ?? narrow ?? '', 16)),
            )
          : unescapeValue(bare.replace(/\\x(?=[\da-f]{2})/gi, '\\'));
      return { type, value };
    }),
  );
  return formatDn(rdns.reverse());
}
