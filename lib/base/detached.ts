/** A copy of a part of a longer text. V8 would otherwise keep the whole text in memory for as long as the part. */
export function detached(text: string): string {
  return ` ${text}`.slice(1);
}
