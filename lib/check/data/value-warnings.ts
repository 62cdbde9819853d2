// What slapd takes, but will disappoint.
import { countOf } from '@/lib/base/plural';
import { replacement } from '@/lib/config/diagnostic';
import type { SourceFile } from '@/lib/config/source';
import { type NormalDn, leadingRdn, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute, normalValues } from '@/lib/ldap/entry';
import type { LdifLine, LdifRecord } from '@/lib/ldap/ldif/read';
import { SYNTAX_OIDS, standardOid } from '@/lib/ldap/matching/syntaxes';
import type { AttributeType } from '@/lib/ldap/schema/types';
import { hashSchemeOf, isSecretType } from '@/lib/ldap/secret-values';
import { fromBase64 } from '@/lib/ldap/value';
import { hasScheme, schemeNameOf } from '@/lib/simulator/passwords/loaded-schemes';
import { whyNoPasswordMatches } from '@/lib/simulator/passwords/schemes';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { CheckDiagnostic } from '../codes';
import { lineSpan, lineThatAdds, linesOf, valueSpan } from './record-lines';

const INVISIBLE = new Map([
  ['\u00a0', 'a no-break space'],
  ['\u202f', 'a narrow no-break space'],
  ['\u00ad', 'a soft hyphen'],
  ['\u200b', 'a zero-width space'],
  ['\u2060', 'a word joiner'],
  ['\ufeff', 'a byte-order mark'],
  ['\u202a', 'a mark of writing direction'],
  ['\u202c', 'a mark of writing direction'],
  ['\u202d', 'a mark of writing direction'],
  ['\u202e', 'a mark of writing direction'],
  ['\u200e', 'a mark of writing direction'],
  ['\0', 'a NUL character'],
]);
const ANY_INVISIBLE = new RegExp(`[${[...INVISIBLE.keys()].join('')}]`);
/** All that any of the warnings on text looks for. Most values have none of it. */
const UNUSUAL = /[^ -~]|^[ "']| $|\{\{|\$\{/;
const ENCODED_TWICE = /\u00c3[\u0080-\u00bf]|\u00e2\u20ac/;
const PLACEHOLDER = /\{\{ *[\w.]+[^{}]*\}\}|\$\{\w+\}/;
const TEXT_SYNTAXES = new Set([
  SYNTAX_OIDS.directoryString,
  SYNTAX_OIDS.ia5String,
  SYNTAX_OIDS.dn,
  standardOid(41),
  standardOid(44),
  standardOid(50),
]);
/** These hold prose, or a program's own text. */
const FREE_TEXT =
  /^(?:description|info|sudo|automount|nisMapEntry|.*(?:script|template|options?|statements?|key)$)/i;

/** Names an invisible character of a text, with its code point. */
export function invisibleIn(text: string): string | undefined {
  const [found] = ANY_INVISIBLE.exec(text) ?? [];
  const code = found?.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return found === undefined ? undefined : `${INVISIBLE.get(found)} (U+${code})`;
}

function surpriseIn(text: string, isFreeText: boolean): { problem: string; meant?: string } | undefined {
  if (PLACEHOLDER.test(text) && !isFreeText)
    return { problem: "holds a template's placeholder that was not filled in" };
  if (ENCODED_TWICE.test(text)) return { problem: 'looks like UTF-8 that was encoded twice' };
  if (isFreeText) return undefined;
  const invisible = invisibleIn(text);
  if (invisible) return { problem: `holds ${invisible}` };
  const meant = text.trim();
  if (meant === '') return undefined;
  if (/[\r\n]$/.test(text)) return { problem: 'ends with a line break, as `echo` without `-n` leaves one' };
  if (meant !== text)
    return { problem: `${text.startsWith(meant) ? 'ends' : 'starts'} with white space`, meant };
  if (/^(["'])[^"']*\1$/.test(text))
    return { problem: 'stands in quotes, which LDIF keeps as part of it', meant: text.slice(1, -1) };
  return undefined;
}

type Kind = 'text' | 'free text' | 'secret' | 'password' | 'member' | 'other';

function kindOf(type: AttributeType | undefined): Kind {
  if (!type || type.noUserModification) return 'other';
  if (type.name === 'userPassword') return 'password';
  if (type.name === 'member' || type.name === 'uniqueMember') return 'member';
  if (!TEXT_SYNTAXES.has(type.syntax.oid)) return 'other';
  return isSecretType(type) ? 'secret' : FREE_TEXT.test(type.name) ? 'free text' : 'text';
}

export class ValueWarnings {
  private readonly kinds = new Map<string, Kind>();

  constructor(
    private readonly server: SimulatedServer,
    private readonly knowledge: { readonly knowsModules: boolean; readonly knowsEntries: boolean },
  ) {}

  /** For a record that slapd has taken. `entry` is what it left. */
  of(record: LdifRecord, file: SourceFile, entry: Entry | undefined, isAdd: boolean): CheckDiagnostic[] {
    const found: CheckDiagnostic[] = [];
    let members: LdifLine[] | undefined;
    let isDeleting = false;
    for (const line of record.lines) {
      const { name, value } = line;
      if (!isAdd && (name === '-' || name.toLowerCase() === 'delete')) isDeleting = name !== '-';
      let kind = this.kinds.get(name);
      if (!kind) this.kinds.set(name, (kind = kindOf(this.server.schema.describe(name)?.type)));
      if (isDeleting || kind === 'other' || typeof value !== 'string') continue;
      if (kind === 'member') (members ??= []).push(line);
      else {
        const warning =
          (UNUSUAL.test(value) ? this.onText(line, value, kind, file) : undefined) ??
          (kind === 'password' ? this.onPassword(line, value, file) : undefined);
        if (warning) found.push(warning);
      }
    }
    if (members && entry && this.knowledge.knowsEntries)
      found.push(...this.onMembers(members, entry, isAdd, file));
    if (isAdd && entry) found.push(...this.onName(record, entry, file));
    return found;
  }

  private onText(line: LdifLine, value: string, kind: Kind, file: SourceFile): CheckDiagnostic | undefined {
    const { problem, meant } = surpriseIn(value, kind === 'free text') ?? {};
    if (problem === undefined) return undefined;
    const isFixable = meant !== undefined && !line.isBase64 && kind === 'text';
    return {
      code: kind === 'password' ? 'useless-password' : 'surprising-value',
      severity: 'warning',
      message: `This value of \`${line.name}\` ${problem}. slapd stores it as it is.`,
      span: lineSpan(file, line),
      ...(isFixable && { fixes: [replacement('Keep only the text', valueSpan(file, line), meant)] }),
    };
  }

  private onPassword(line: LdifLine, value: string, file: SourceFile): CheckDiagnostic | undefined {
    const warn = (message: string): CheckDiagnostic => ({
      code: 'useless-password',
      severity: 'warning',
      message,
      span: lineSpan(file, line),
    });
    if (!value.startsWith('{')) {
      if (/^\$(?:[156y]|2[aby])\$/.test(value))
        return warn(
          'This looks like a hash of crypt without `{CRYPT}` before it, so slapd takes it for the password itself.',
        );
      if (hashSchemeOf(String(fromBase64(value))) === '') return undefined;
      return warn(
        `This is a hash in base64, which slapd takes for the password itself. ${line.isBase64 ? 'It was encoded twice.' : 'Write two colons.'}`,
      );
    }
    // These lock an account on purpose.
    if (/^\{crypt\}(?:[!*]|x$)/i.test(value)) return undefined;
    const { config } = this.server;
    if (!this.knowledge.knowsModules && !hasScheme(config, schemeNameOf(value) ?? '')) return undefined;
    const reason = whyNoPasswordMatches(config, value);
    return typeof reason === 'string' ? warn(`Nobody can bind with this. ${reason}`) : undefined;
  }

  private namesNobody(dn: NormalDn, file: SourceFile): boolean {
    const { server } = this;
    return (
      !server.dataset.get(dn) &&
      !!server.databaseOf(dn)?.keepsEntries &&
      server.lookUp(dn) === undefined &&
      !server.isRootDn(dn) &&
      lineThatAdds(file, dn, server.schema) === undefined
    );
  }

  private onMembers(
    lines: readonly LdifLine[],
    entry: Entry,
    isAdd: boolean,
    file: SourceFile,
  ): CheckDiagnostic[] {
    const { schema, dataset } = this.server;
    const description = schema.describe(lines[0]?.name ?? '');
    const stored = description && findAttribute(entry, description);
    // The normal forms of a new group are at hand, which saves reading each DN again.
    if (
      isAdd &&
      stored?.values.length === lines.length &&
      normalValues(stored, schema).every((dn) => dataset.get(dn as NormalDn))
    )
      return [];
    const dangling = lines.filter(({ value }) => {
      const dn = normalizeDn(String(value).replace(/#'[01]*'B$/, ''), schema);
      return dn.ok && this.namesNobody(dn.value, file);
    });
    const [first] = dangling;
    if (!first) return [];
    const others =
      dangling.length > 1 ? ` The same goes for ${countOf(dangling.length - 1, 'later value')}.` : '';
    return [
      {
        code: 'dangling-member',
        severity: 'warning',
        message: `This \`${first.name}\` names no entry: there is no ${String(first.value)}.${others}`,
        span: lineSpan(file, first),
      },
    ];
  }

  /** slapd adds the DN's value beside the given ones. */
  private onName(record: LdifRecord, entry: Entry, file: SourceFile): CheckDiagnostic[] {
    const { schema } = this.server;
    const invisible = invisibleIn(entry.dn);
    const warn = (line: LdifLine, message: string): CheckDiagnostic[] => [
      { code: 'surprising-value', severity: 'warning', message, span: lineSpan(file, line) },
    ];
    if (invisible) return warn(record.dnLine, `The DN holds ${invisible}.`);
    const naming = schema.describe(entry.dn.slice(0, entry.dn.indexOf('=')));
    const count = (naming && findAttribute(entry, naming)?.values.length) ?? 0;
    if (!naming || count < 2) return [];
    const given = linesOf(record, naming.name, schema);
    return given[0] && given.length < count
      ? warn(
          given[0],
          `This differs from the DN's \`${leadingRdn(entry.dn)}\`, so slapd gives the entry both values.`,
        )
      : [];
  }
}
