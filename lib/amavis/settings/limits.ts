// How much Perl is read: far more than an amavisd.conf holds.
import { MB } from '@/lib/config/limits';

export const MAX_SETTINGS_BYTES = MB;
export const MAX_BRACKET_DEPTH = 100;
/** Each unclosed quote makes the tokenizer scan the rest of the text. */
export const MAX_OPEN_QUOTES = 50;

/** Thrown when the text exceeds a limit. None of the text is then used. */
export class SettingsLimitError extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}
