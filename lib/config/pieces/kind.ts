// Tells a piece of a configuration, or an LDIF of data, from a whole configuration.
import { parseDn } from '@/lib/ldap/dn/dn';
import { fromBase64 } from '@/lib/ldap/value';
import { entriesNamed } from '../catalog/catalog';
import { detectFormat } from '../format';
import { sourceFromText } from '../source';
import { joinLines } from '../syntax/lines';

export type PieceKind =
  /** LDIF with change records, and a record under cn=config. */
  | 'config-changes'
  /** LDIF of cn=config's entries without the entry cn=config, such as an overlay or a schema. */
  | 'config-entries'
  /** slapd.conf text of only schema definitions. */
  | 'schema'
  /** slapd.conf text of only access and limits lines. */
  | 'rules'
  /** LDIF with no record under cn=config. */
  | 'data';

const SCHEMA_KEYWORD = /^(attribute\w*|objectclass|objectidentifier|ldapsyntax|ditcontentrule)$/i;
const RULE_KEYWORD = /^(access|limits)$/i;

/** A word that is no directive at all is a slip within the piece, and does not make it a whole. */
function kindOfConfText(text: string): PieceKind | undefined {
  let kind: PieceKind | undefined;
  for (const line of joinLines(sourceFromText('', text))) {
    const keyword = /^\s*([^\s#]\S*)/.exec(line.text.value)?.[1];
    if (keyword === undefined) continue;
    const own = SCHEMA_KEYWORD.test(keyword) ? 'schema' : RULE_KEYWORD.test(keyword) ? 'rules' : undefined;
    if (own ? own !== (kind ??= own) : !kind || entriesNamed(keyword).length > 0) return undefined;
  }
  return kind;
}

const DN_LINE = /(?:^|\n)(?:Enter LDAP Password: *)?dn *:(:?)(.*(?:\r*\n .*)*)/gi;
const FOLD = /\r*\n /g;
const MAY_BE_CONFIG = /config|olc|module|schema|\{|^[^,]*$/i;
/** How a file of a slapd.d folder names its entry, without the parents. */
const RELATIVE_RDN = /^(olc\w+=|cn=(module(\{\d+\})?$|schema$|\{\d+\}))/i;
const CONFIG_CLASS = /^objectClass: *olc/im;
const CHANGE_TYPE = /^changetype *:/im;
/** ldapmodify takes a record that begins with an operation for a modification. */
const CHANGE_BUT_ADD =
  /^(changetype *:(?![ \t]*add\s*$)|dn *:.*(\r*\n .*)*\r*\n(add|delete|replace|increment):)/im;

function recordAt(text: string, start: number): string {
  const blankLine = /\n\r*\n/g;
  blankLine.lastIndex = start + 1;
  return text.slice(start, blankLine.exec(text)?.index);
}

function placeOf(dn: string, record: () => string): 'top' | 'below' | 'outside' {
  if (!MAY_BE_CONFIG.test(dn)) return 'outside';
  const parsed = parseDn(dn);
  if (!parsed.ok) return /cn *= *config\W*$/i.test(dn) ? 'below' : 'outside';
  const rdns = parsed.value.map(([ava]) => `${ava?.type}=${String(ava?.value)}`);
  const last = rdns.at(-1) ?? '';
  if (last.toLowerCase() === 'cn=config') return rdns.length === 1 ? 'top' : 'below';
  return RELATIVE_RDN.test(last) || (rdns.length === 1 && CONFIG_CLASS.test(record())) ? 'below' : 'outside';
}

/** Reads only the DN lines, since the text may be a whole directory. */
function kindOfLdif(text: string): PieceKind | undefined {
  const places = new Set<ReturnType<typeof placeOf>>();
  for (const { 1: base64, 2: folded = '', index } of text.matchAll(DN_LINE)) {
    const written = folded.replace(FOLD, '').trim();
    places.add(placeOf(base64 ? String(fromBase64(written)) : written, () => recordAt(text, index)));
  }
  if (!places.has('top') && !places.has('below')) return places.size > 0 ? 'data' : undefined;
  if (CHANGE_BUT_ADD.test(text)) return 'config-changes';
  // Records that add every entry, from cn=config down, are a whole configuration.
  if (places.has('top')) return undefined;
  return CHANGE_TYPE.test(text) ? 'config-changes' : 'config-entries';
}

/** Undefined for a text that is judged as a whole configuration. */
export function pieceKindOf(text: string): PieceKind | undefined {
  if (detectFormat(text) === 'slapd.conf') return kindOfConfText(text);
  const indent = /^[^#\s]/m.test(text) ? undefined : /^( +)dn:/im.exec(text)?.[1];
  return kindOfLdif(indent ? text.replace(new RegExp(`^${indent}`, 'gm'), '') : text);
}
