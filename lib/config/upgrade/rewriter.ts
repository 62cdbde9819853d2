import type { WrittenName } from '../catalog/names';
import type { TextEdit } from '../diagnostic';
import { commentingOut, insertion, lineAfter } from '../edits';
import { wholeLines } from '../locate';
import type { Config, Statement } from '../model/types';
import { type Release, isAtLeast } from '../release';
import { lineBreakOf } from '../source';
import type { Span } from '../syntax/types';

/** A change that was made, or a step that is left to do. Its span is in the text before the upgrade. */
export interface UpgradeNote {
  readonly span: Span;
  readonly message: string;
}

/** Collects edits to a configuration's own text, so that all else stays as it was written. */
export class Rewriter {
  readonly edits: TextEdit[] = [];
  readonly changes: UpgradeNote[] = [];
  readonly manualSteps: UpgradeNote[] = [];
  private readonly commentedOut = new Set<Statement>();

  constructor(
    readonly config: Config,
    readonly target: Release,
  ) {}

  targetsAtLeast(release: Release): boolean {
    return isAtLeast(this.target, release);
  }

  /** The lines that have not been commented out. */
  get statements(): Statement[] {
    return this.config.statements.filter(
      (statement) => statement.directive.keyword.value !== '' && !this.commentedOut.has(statement),
    );
  }

  /** Those of them with one of these keywords or attributes, whether or not their release knows it. */
  find(...names: readonly WrittenName[]): Statement[] {
    const wanted = new Set(names.map((name) => name.toLowerCase()));
    return this.statements.filter(({ directive }) => wanted.has(directive.keyword.value.toLowerCase()));
  }

  textOf(path: string): string {
    return this.config.files.find((file) => file.path === path)?.text ?? '';
  }

  isEdited({ file, start, end }: Span): boolean {
    return this.edits.some(({ span }) => span.file === file && span.start < end && start < span.end);
  }

  change(span: Span, message: string, ...edits: TextEdit[]): void {
    this.edits.push(...edits);
    this.changes.push({ span, message });
  }

  replace(span: Span, text: string, message: string): void {
    this.change(span, message, { span, text });
  }

  /** Turns a line into a comment: nothing is ever deleted. */
  commentOut(statement: Statement, reason: string): void {
    const { keyword, span } = statement.directive;
    this.commentedOut.add(statement);
    this.change(
      span,
      `Commented out ${keyword.value}: ${reason}`,
      commentingOut(this.textOf(span.file), span),
    );
  }

  addAfter(span: Span, line: string, message: string): void {
    this.change(span, message, lineAfter(this.textOf(span.file), span, line));
  }

  addBefore(span: Span, line: string, message: string): void {
    const text = this.textOf(span.file);
    this.change(span, message, insertion(span.file, wholeLines(text, span).start, line + lineBreakOf(text)));
  }

  addManualStep(span: Span, message: string): void {
    this.manualSteps.push({ span, message });
  }
}
