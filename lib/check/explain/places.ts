// Finds the lines of a configuration that a message is about.
import { memoize } from '@/lib/base/memo';
import { attributeNames } from '@/lib/config/catalog/catalog';
import { type CurrentName, isDirective } from '@/lib/config/catalog/names';
import { wholeLines } from '@/lib/config/locate';
import { selectDatabase } from '@/lib/config/model/select';
import type { Config, Database, Statement } from '@/lib/config/model/types';
import { maskSecrets } from '@/lib/config/secrets';
import { type SourceFile, baseName } from '@/lib/config/source';
import type { Span } from '@/lib/config/syntax/types';
import { normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { checkConfig } from '../check';
import type { CheckDiagnostic } from '../codes';
import type { Message } from './message';
import type { Report } from './paste/reports';
import type { ConfigLine } from './types';

const MAX_PLACES = 6;
const MAX_TEXT_LENGTH = 160;

export function isConfigDn(dn: string | undefined): boolean {
  return dn !== undefined && /(?:^|, ?)cn=config$/i.test(dn);
}

/** Each database under the name that it has in cn=config, such as `{1}mdb`. */
export function numberedDatabases({ databases }: Config): { name: string; database: Database }[] {
  let number = 0;
  return databases.map((database) => ({
    name: `{${database.type === 'config' ? 0 : ++number}}${database.type}`,
    database,
  }));
}

export function databaseNameIn(dn: string | undefined): string | undefined {
  return isConfigDn(dn) ? /olcDatabase=([^,]+)/i.exec(dn ?? '')?.[1]?.toLowerCase() : undefined;
}

/** The database that holds an entry, or that an entry of cn=config describes. */
export function databaseOf(config: Config, dn: string | undefined): Database | undefined {
  const name = databaseNameIn(dn);
  if (name) return numberedDatabases(config).find((each) => each.name === name)?.database;
  const normal = dn === undefined ? undefined : normalizeDn(dn, config.schema, { allowUnknown: true });
  return normal?.ok ? selectDatabase(config.databases, normal.value) : undefined;
}

export function statementsNamed(config: Config | undefined, ...names: readonly CurrentName[]): Statement[] {
  return config?.statements.filter(({ entry }) => isDirective(entry, ...names)) ?? [];
}

/** The lines of these directives that have such a word among their arguments. */
export function linesWith(
  config: Config | undefined,
  word: string,
  ...names: readonly CurrentName[]
): Span[] {
  const wanted = word.toLowerCase();
  return statementsNamed(config, ...names)
    .filter(({ directive: { rest } }) => {
      const words = rest.value.toLowerCase().replace(/^\{\d+\}/, '');
      return [words.replaceAll('"', ''), ...words.split(/[\s,'"$()=/]+/)].includes(wanted);
    })
    .map(({ directive }) => directive.span);
}

function overlaps(a: Span, b: Span): boolean {
  return a.file === b.file && a.start <= b.end && b.start <= a.end;
}

export class PlaceFinder {
  private knownFindings: readonly CheckDiagnostic[] | undefined;
  private readonly maskedLines = memoize((file: SourceFile) => maskSecrets(file).text.split(/\r?\n/));

  constructor(private readonly config: Config) {}

  private get findings(): readonly CheckDiagnostic[] {
    return (this.knownFindings ??= checkConfig(this.config));
  }

  find(message: Message, report: Report, spans: readonly Span[]): { places: ConfigLine[]; notes: string[] } {
    const named = this.namedLine(report) ?? this.namedValue(report);
    const there = named ? this.findings.filter(({ span }) => overlaps(span, named)) : [];
    const errors = there.filter(({ severity }) => severity === 'error');
    const ofItsKind = this.findings.filter(({ code }) => message.findings?.includes(code));
    const findings = errors.length > 0 ? errors : named ? there : ofItsKind;
    const places = [
      ...findings.map(({ span, message: remark }) => ({ ...this.lineAt(span), remark })),
      ...[
        ...(named && findings.length === 0 ? [named] : []),
        ...spans,
        ...(named || spans.length > 0 ? [] : this.settings(message, report)),
      ].map((span) => this.lineAt(span)),
    ];
    const entry = places.length === 0 ? this.namedEntry(report) : undefined;
    const distinct = [...places, ...(entry ? [this.lineAt(entry)] : [])].filter(
      (place, index, all) =>
        place.remark ??
        all.findIndex(({ file, line }) => file === place.file && line === place.line) === index,
    );
    return { places: distinct.slice(0, MAX_PLACES), notes: this.notesOn(report, named) };
  }

  private notesOn({ file }: Report, named: Span | undefined): string[] {
    if (!file) return [];
    const name = baseName(file.path);
    if (!named) return [`The configuration has no directive on line ${file.line} of a file ${name}.`];
    return baseName(named.file) === name ? [] : [`${baseName(named.file)} is taken to be ${name}.`];
  }

  private lineAt(span: Span): ConfigLine {
    const { file, line } = this.config.locate(span);
    const source = this.config.files.find(({ path }) => path === file);
    const text = (source && this.maskedLines(source)[line - 1]?.trim()) ?? '';
    return { file, line, text: text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text };
  }

  /** slapd gives the last line of a directive that takes several. */
  private namedLine({ file }: Report): Span | undefined {
    const { files, format, statements } = this.config;
    if (!file) return undefined;
    const name = baseName(file.path);
    const source =
      files.find(({ path }) => path === file.path) ??
      files.find(({ path }) => baseName(path) === name) ??
      (format === 'slapd.conf' && /^slapd.*\.conf$/.test(name) ? files[0] : undefined);
    if (!source) return undefined;
    const holdsLine = (span: Span): boolean => {
      if (span.file !== source.path) return false;
      const { line, endLine } = this.config.locate(span);
      return line <= file.line && file.line <= endLine;
    };
    const statement = statements.find(({ directive }) => holdsLine(directive.span))?.directive.span;
    const finding = statement ? undefined : this.findings.find(({ span }) => holdsLine(span));
    return statement ?? (finding && wholeLines(source.text, finding.span));
  }

  private statementsOfEntry(dn: string | undefined): Statement[] {
    if (!dn || !isConfigDn(dn)) return [];
    const [, type = '', name = ''] = /^(\w+)=(?:\{-?\d+\})?([^,]*)/.exec(dn.toLowerCase()) ?? [];
    const database = databaseOf(this.config, dn);
    const isGlobal = databaseNameIn(dn)?.endsWith('frontend') ?? true;
    return this.config.statements.filter((each) => {
      if (/cn=schema,/i.test(dn)) return each.schemaName?.toLowerCase().replace(/^\{\d+\}/, '') === name;
      const isInDatabase = isGlobal ? !each.database : database && each.database === database;
      return isInDatabase && each.overlay?.name === (type === 'olcoverlay' ? name : undefined);
    });
  }

  private namedValue({ dn, value, result }: Report): Span | undefined {
    // In a refused request, the index counts the values that were sent.
    if (!value || result !== undefined) return undefined;
    const isIt = ({ entry }: Statement): boolean =>
      !!entry && attributeNames(entry).some((name) => name.toLowerCase() === value.attribute.toLowerCase());
    const lines = this.statementsOfEntry(dn).filter(isIt);
    return lines[value.index]?.directive.span;
  }

  private namedEntry({ dn }: Report): Span | undefined {
    const [first] = dn?.toLowerCase() === 'cn=config' ? [] : this.statementsOfEntry(dn);
    return first && (first.overlay?.span ?? first.database?.span ?? first.directive.span);
  }

  private settings({ settings = [] }: Message, { dn }: Report): Span[] {
    const database = databaseOf(this.config, dn);
    return statementsNamed(this.config, ...settings)
      .filter((each) => !database || !each.database || each.database === database)
      .map(({ directive }) => directive.span);
  }
}
