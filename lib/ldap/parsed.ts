/** What is wrong with a piece of text, and where in it (UTF-16 offsets, end exclusive). */
export interface ParseProblem {
  readonly message: string;
  readonly start: number;
  readonly end: number;
}

export type Parsed<T> =
  { readonly ok: true; readonly value: T } | { readonly ok: false; readonly error: ParseProblem };

export function parsed<T>(value: T): Parsed<T> {
  return { ok: true, value };
}

export function failed(message: string, start: number, end: number): Parsed<never> {
  return { ok: false, error: { message, start, end } };
}

/** For input that was already checked where it was typed. */
export function valueOrThrow<T>(result: Parsed<T>): T {
  if (!result.ok) throw new Error(result.error.message);
  return result.value;
}
