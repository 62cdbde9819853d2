// Splits a paste into lines, and undoes what loggers and JSON do to a message.

export interface PastedLine {
  /** From 1. The lines within one JSON string share it. */
  readonly number: number;
  readonly text: string;
}

/** slapd cuts its own messages at 4,096 bytes. */
const MAX_LINE_LENGTH = 5000;

// eslint-disable-next-line no-control-regex
const COLOUR = /(?:\x1b|\\u001b)\[[\d;]{0,20}m/g;
/** A line break as JSON or rsyslog writes it, or the start of the next field of Ansible's result. */
const INNER_BREAK = /\\{1,4}n|#012|", "(?=std(?:out|err)|msg|details)/;
/** Where a line of ldapmodify ended, before a form or a chat joined it to the next. */
const LOST_BREAK = /(?<=") {1,9}(?=ldap_\w{1,20}: |(?:adding new|modifying|deleting) entry ")/;
const BREAK = new RegExp(`${INNER_BREAK.source}|${LOST_BREAK.source}`);
const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', quot: '"', '#39': "'" };

function unescaped(text: string): string {
  return text
    .replace(/\\{1,4}[tr]|#011|\u00a0/g, ' ')
    .replace(/\\u(00[2-7][\da-f])/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    .replace(/\\{1,7}(["'])/g, '$1')
    .replace(/&(lt|gt|quot|#39);/g, (_, name: string) => ENTITIES[name] ?? '')
    .replace(/[“”]/g, '"')
    .replace(/[‘’]/g, "'");
}

export function* pastedLines(paste: string): Generator<PastedLine> {
  for (const [index, line] of paste.split(/\r\n|[\r\n]/).entries())
    for (const part of line.replace(COLOUR, '').split(BREAK))
      yield { number: index + 1, text: unescaped(part.slice(0, MAX_LINE_LENGTH)).trim() };
}
