// Tells an error message from the name of a screen, in the palette.

/** Enough to offer an explanation: several words, or one such as `err=50` or `NoSuchObjectError`. */
export function mayBeMessage(text: string): boolean {
  return /\S\s+\S|\w[=:(]|\wError\b/.test(text);
}

/** Enough to explain a paste at once: several words or lines, and the punctuation of a message. */
export function looksLikeMessage(text: string): boolean {
  return /\S\s+\S/.test(text) && /[:=(\n]/.test(text);
}
