// A configuration as viewers get it: line for line, but only what was parsed and is known to be harmless.
import { countLeading } from '@/lib/base/bisect';
import { valueAt } from '@/lib/base/memo';
import { readLdif, type LdifLine } from '@/lib/ldap/ldif/read';
import { formatLdifLine } from '@/lib/ldap/ldif/write';
import { secretUnlessHarmless, type SecretTest } from '@/lib/ldap/secret-values';
import { entriesNamed } from './catalog/catalog';
import { isAttribute } from './catalog/names';
import { NOT_A_SETTING } from './cn-config/attributes';
import { toDirective, withoutIndex } from './cn-config/values';
import type { Diagnostic, TextEdit } from './diagnostic';
import { applyEdits } from './edits';
import { hiddenArguments, type HiddenPart } from './hidden-arguments';
import type { Config, Statement } from './model/types';
import { FOLDED_LINE, maskEdit, maskSecrets } from './secrets';
import type { SourceFile } from './source';
import { MASK, WITHHELD } from './stand-ins';
import { confLines } from './syntax/conf-parser';
import type { Directive, Span, Word } from './syntax/types';
import { JoinedWord } from './syntax/word';

type CommentTest = (comment: string) => boolean;

/** The lines of an LDIF that give it its structure, and hold no setting. */
const LDIF_STRUCTURE = /^(?:dn *:|version: *1\s*$|changetype: *add\s*$|include:)/i;

/** An attribute that is indented by mistake becomes a part of the value above it. */
const SWALLOWED_ATTRIBUTE = /\n\s+olc\w+::? /i;

class FileMasker {
  private readonly edits: TextEdit[] = [];
  private commentEnd = -Infinity;

  /** `statements` are by their start, and `problems` are sorted by theirs. */
  constructor(
    private readonly file: SourceFile,
    private readonly statements: ReadonlyMap<number, readonly Statement[]>,
    private readonly problems: readonly Diagnostic[],
    private readonly isSecret: SecretTest,
    private readonly keepsComment: CommentTest,
  ) {}

  maskConf(): string {
    for (const line of confLines(this.file)) {
      const span = { ...line.extent, end: line.text.span.end };
      if (line.kind === 'comment') this.hideComment(span);
      if (line.kind !== 'directive') continue;
      const parts = this.hiddenParts(line.directive.span.start, span, () => line.directive.args);
      if (!parts) this.replaceLines(span, this.unknownDirective(line.directive));
      else for (const part of parts) this.edits.push(maskEdit(part.span, this.file.text, part.standIn));
    }
    return applyEdits(this.file.text, this.edits);
  }

  maskLdif(): string {
    const { path, text } = this.file;
    const parsed = new Map<number, LdifLine>();
    const withoutIncludes = text.replace(/^include:.*/gim, (line) => '#'.repeat(line.length));
    for (const { lines } of readLdif(withoutIncludes, { problem: () => undefined }))
      for (const line of lines) parsed.set(line.start, line);
    for (const { 0: folded, index } of text.matchAll(FOLDED_LINE)) {
      const span = { file: path, start: index, end: index + folded.length };
      const line = parsed.get(index);
      if (folded.trim() === '') continue;
      if (folded.startsWith('#')) this.hideComment(span);
      else if (SWALLOWED_ATTRIBUTE.test(folded) || (!line && this.isMalformed(span)))
        this.replaceLines(span, MASK);
      else if (line) this.maskAttribute(line, span);
      else if (!LDIF_STRUCTURE.test(folded)) this.hideComment(span);
    }
    return applyEdits(text, this.edits);
  }

  private maskAttribute({ name, value }: LdifLine, span: Span): void {
    if (NOT_A_SETTING.test(name) || this.isBuiltinSchema(name, span)) return;
    const text = typeof value === 'string' ? value : MASK;
    const word = new JoinedWord(text, span.file, [{ from: 0, offset: 0 }]);
    const argsOf = ({ entry }: Statement): readonly Word[] =>
      toDirective(withoutIndex({ name: word, value: word }), entry?.form ?? 'whole').args;
    const parts = this.hiddenParts(span.start, span, argsOf);
    if (parts?.length === 0) return;
    const shown =
      parts &&
      applyEdits(
        text,
        parts.map(({ span, standIn }) => ({ span, text: standIn })),
      );
    // What stands before a colon may be the rest of a password that lost its indent.
    const shownName = parts || /^(olc[a-z]+|[\d.]+)$/i.test(name) ? name : 'hidden';
    this.replaceLines(span, formatLdifLine(shownName, shown ?? MASK, { fold: false }).trimEnd());
  }

  /** A keyword that is only misspelt or misplaced stays, so that a viewer is told what is wrong with it. */
  private unknownDirective({ keyword, args }: Directive): string {
    const isRecognised =
      entriesNamed(keyword.value).length > 0 ||
      (/^[a-z_-]+$/i.test(keyword.value) && this.problemsIn(keyword.span).some(({ fixes }) => fixes?.length));
    if (!isRecognised) return MASK;
    return args.length > 0 ? `${keyword.value} ${MASK}` : keyword.value;
  }

  /** cn=schema lists what is built into slapd. The loader skips those values. */
  private isBuiltinSchema(name: string, { start }: Span): boolean {
    return (
      !this.statements.has(start) &&
      isAttribute(name, 'olcAttributeTypes', 'olcObjectClasses', 'olcLdapSyntaxes', 'olcObjectIdentifier')
    );
  }

  /** Undefined if the line is no directive that is known here. A file that is included twice is read twice. */
  private hiddenParts(
    start: number,
    line: Span,
    argsOf: (statement: Statement) => readonly Word[],
  ): HiddenPart[] | undefined {
    const readings = this.statements.get(start);
    const problems = this.problemsIn(line);
    const parts: HiddenPart[] = [];
    for (const { entry, ...statement } of readings ?? []) {
      if (!entry) return undefined;
      const known = { ...statement, entry };
      parts.push(...hiddenArguments(known, argsOf(known), problems, this.isSecret));
    }
    return readings && widestOf(parts);
  }

  private problemsIn({ start, end }: Span): Diagnostic[] {
    const countBefore = (offset: number): number =>
      countLeading(this.problems, ({ span }) => span.start < offset);
    return this.problems.slice(countBefore(start), countBefore(end));
  }

  private isMalformed(line: Span): boolean {
    return this.problemsIn(line).some(({ code }) => code === 'invalid-ldif');
  }

  /** Only the first line of a block of comments says that it is hidden. */
  private hideComment(span: Span): void {
    const comment = this.file.text.slice(span.start, span.end);
    const continuesBlock = /^\r?\n$/.test(this.file.text.slice(Math.max(this.commentEnd, 0), span.start));
    if (this.keepsComment(comment) || (comment === '#' && !continuesBlock)) return;
    this.replaceLines(span, continuesBlock ? '#' : WITHHELD);
    this.commentEnd = span.end;
  }

  private replaceLines(span: Span, firstLine: string): void {
    const breaks = this.file.text.slice(span.start, span.end).match(/\r?\n/g) ?? [];
    this.edits.push({ span, text: firstLine + breaks.map((lineBreak) => `${lineBreak}#`).join('') });
  }
}

/** Of parts that overlap only the first is replaced, so it is widened to cover the others. */
function widestOf(parts: readonly HiddenPart[]): HiddenPart[] {
  const widest: HiddenPart[] = [];
  for (const part of parts.toSorted((a, b) => a.span.start - b.span.start)) {
    const last = widest.at(-1);
    if (!last || last.span.end <= part.span.start) widest.push(part);
    else
      widest[widest.length - 1] = {
        ...last,
        span: { ...last.span, end: Math.max(last.span.end, part.span.end) },
      };
  }
  return widest;
}

/** The files that the configuration reads, masked. `keepsComment` names the comments that hold no free text. */
export function viewerCopy(config: Config, keepsComment: CommentTest): SourceFile[] {
  const statements = new Map<string, Map<number, Statement[]>>();
  for (const statement of config.statements) {
    const { file, start } = statement.directive.span;
    valueAt(
      valueAt(statements, file, () => new Map<number, Statement[]>()),
      start,
      () => [],
    ).push(statement);
  }
  const problems = new Map<string, Diagnostic[]>();
  for (const problem of config.diagnostics.toSorted((a, b) => a.span.start - b.span.start))
    valueAt(problems, problem.span.file, () => []).push(problem);
  const isSecret = secretUnlessHarmless(config.schema);
  return config.files.map((file) => {
    const own = statements.get(file.path) ?? new Map<number, Statement[]>();
    const masker = new FileMasker(file, own, problems.get(file.path) ?? [], isSecret, keepsComment);
    // A secret may also stand where another argument belongs, as on a line that is indented by mistake.
    return maskSecrets({
      ...file,
      text: config.format === 'slapd.conf' ? masker.maskConf() : masker.maskLdif(),
    });
  });
}
