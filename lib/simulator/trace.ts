import { valueAt } from '@/lib/base/memo';
import type { Config } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { Truth } from './truth';

type TraceStepKind =
  /** A fact that shapes the rest, such as which database holds the entry. */
  | 'note'
  /** An access rule; its `steps` are the clauses that were tried. */
  | 'rule'
  | 'clause'
  /** What slapd does where nothing is written: the rootdn, the default, the final denial. */
  | 'implicit'
  /** One access check of an operation; its `steps` are the rules that were tried. */
  | 'check'
  /** Any other condition of an operation, such as `security` or the schema. */
  | 'condition'
  /** What an overlay checks or does. */
  | 'overlay'
  | 'limit'
  | 'mapping';

/** `matched` and `skipped` are for lines that are tried in order, `passed` and `failed` for checks. */
export type StepOutcome = 'matched' | 'skipped' | 'passed' | 'failed' | 'unknown' | 'info';

export interface Place {
  readonly file: string;
  readonly line: number;
}

export interface TraceStep extends Place {
  readonly kind: TraceStepKind;
  readonly outcome: StepOutcome;
  /** The words of the configuration, or what is checked. */
  readonly text: string;
  readonly reason: string;
  /** For a rule: its index among the database's rules, from 0. For a clause: its place in the rule. */
  readonly position?: number;
  /** For a clause that matched: the access gathered after it, such as `read` or `=wx`. */
  readonly access?: string;
  /** For a mapping: the text that went in, the ranges that its groups captured, and what came out. */
  readonly input?: string;
  readonly captures?: readonly { readonly group: number; readonly start: number; readonly end: number }[];
  readonly output?: string;
  readonly steps?: readonly TraceStep[];
}

type StepDetails = Omit<TraceStep, keyof Place | 'text'> & Partial<Place> & { readonly text?: string };

export function placeOf(config: Config, span: Span): Place {
  const { file, line } = config.locate(span);
  return { file, line };
}

/** The words of a span on one line. */
export function excerpt(config: Config, span: Span): string {
  const text = config.textOf(span);
  return (config.format === 'cn-config' ? text.replace(/\r?\n /g, '') : text).replace(
    /\\?\s*\n\s*|\s{2,}|\t/g,
    ' ',
  );
}

const quotations = new WeakMap<Config, WeakMap<Span, Place & { readonly text: string }>>();

/** Answer after answer points at the same few lines. */
function quotationOf(config: Config, span: Span): Place & { readonly text: string } {
  const known = valueAt(quotations, config, () => new WeakMap());
  return valueAt(known, span, () => ({ ...placeOf(config, span), text: excerpt(config, span) }));
}

export function matchOutcome(truth: Truth): StepOutcome {
  return truth === true ? 'matched' : truth === false ? 'skipped' : 'unknown';
}

export function checkOutcome(truth: Truth): StepOutcome {
  return truth === true ? 'passed' : truth === false ? 'failed' : 'unknown';
}

/** Collects the steps of one answer. Code that takes an optional trace does the same with or without it. */
export class Trace {
  readonly steps: TraceStep[] = [];

  /** `surprises` are shared with the nested traces: why a clause fails that looks as if it should match. */
  constructor(
    readonly config: Config,
    /** Leaves out of a long list the rules and clauses that are for other entries and other people. */
    readonly isBrief = false,
    readonly surprises = new Map<string, Span>(),
  ) {}

  /** Without `text`, the step quotes its span. */
  add(span: Span, details: StepDetails): void {
    const { file, line, text } = quotationOf(this.config, span);
    const step = Object.assign({ file, line, text }, details);
    step.text = details.text ?? text;
    this.steps.push(step);
  }

  note(span: Span, text: string, reason: string): void {
    this.add(span, { kind: 'note', outcome: 'info', text, reason });
  }

  /** A trace whose steps go inside one step of this one. */
  nested(): Trace {
    return new Trace(this.config, this.isBrief, this.surprises);
  }
}
