// How much Perl is read: far more than an amavisd.conf holds.
import { MB } from '@/lib/config/limits';

export const MAX_SETTINGS_BYTES = MB;
export const MAX_BRACKET_DEPTH = 100;
/** The search for each one's end may run through the whole text. */
export const MAX_OPEN_QUOTES = 50;

/** Ends the reading: none of the text is used. */
export class OverLimit extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}
