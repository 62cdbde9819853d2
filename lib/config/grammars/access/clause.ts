import type { GrammarContext } from '../../grammar';
import { withSuggestion } from '../../suggest';
import type { Word } from '../../syntax/types';
import { spanAcross } from '../../syntax/word';
import { allOrNone, invalid } from '../combinators';
import { WHO_NAMES, type WhoTerm, conditionReader } from './condition';
import { type Grant, NO_CHANGE, levelNames, parseGrant } from './privileges';
import { readStyle } from './style';
import { splitTerm } from './term';
import type { AccessClause, Condition, Control } from './types';

export const CONTROLS: readonly Control[] = ['stop', 'continue', 'break'];

function readWhoTerm(word: Word, context: GrammarContext): WhoTerm | undefined {
  const { name, value, style: styleWord } = splitTerm(word);
  const style = readStyle(styleWord, context);
  const typed = name.value.toLowerCase();
  const real = typed.startsWith('real');
  return style && { word, name, value, style, real, key: real ? typed.slice('real'.length) : typed };
}

export function controlOf(text: string | undefined): Control | undefined {
  const lower = text?.toLowerCase();
  return CONTROLS.find((control) => control === lower);
}

function unexpected(
  word: Word,
  expected: string,
  candidates: readonly string[],
  context: GrammarContext,
): undefined {
  const { name } = splitTerm(word);
  const message = word.value.startsWith('#')
    ? 'A comment must start in the first column. Here slapd reads it as part of the rule.'
    : `Expected ${expected}, not "${word.value}".`;
  context.error('invalid-value', word.span, ...withSuggestion(message, name, candidates));
  return undefined;
}

function repeated(word: Word, slot: string, context: GrammarContext): undefined {
  return invalid(word, context, `This clause already says who by ${slot}. Each needs a by of its own.`);
}

function readAccess(
  term: WhoTerm,
  context: GrammarContext,
): { grant: Grant; ownValueOnly: boolean } | undefined {
  // slapd has already taken `real` off the word, so `realselfwrite` is `selfwrite` to it.
  const text = term.value && term.style.implied ? `${term.key}=${term.value.value}` : term.key;
  const ownValueOnly = text.startsWith('self');
  const grant = parseGrant(ownValueOnly ? text.slice('self'.length) : text, context.release);
  if (grant) return { grant, ownValueOnly };
  const candidates = [...levelNames(context.release), ...WHO_NAMES, ...CONTROLS, 'selfwrite', 'by'];
  return unexpected(term.word, 'who, or an access level such as read', candidates, context);
}

/** Reads the words after one `by`, up to the next. */
export function readClause(
  by: Word,
  words: readonly Word[],
  context: GrammarContext,
): AccessClause | undefined {
  const conditions: (Condition | undefined)[] = [];
  const slots = new Set<string>();
  let access: ReturnType<typeof readAccess> = { grant: NO_CHANGE, ownValueOnly: false };
  let control: Control | undefined;
  let used = 0;
  for (const word of words) {
    used++;
    const term = readWhoTerm(word, context);
    if (!term) {
      conditions.push(undefined);
      continue;
    }
    const reader = conditionReader(term);
    if (reader) {
      const isRepeated = slots.has(reader.slot);
      slots.add(reader.slot);
      conditions.push(isRepeated ? repeated(word, reader.slot, context) : reader.read(term, context));
      continue;
    }
    control = controlOf(term.key);
    if (!control) {
      access = readAccess(term, context);
      // After a misspelt word the rest of the clause would only cause follow-on errors.
      if (!access) return undefined;
      control = controlOf(words[used]?.value);
      if (control) used++;
    }
    break;
  }
  const extra = words[used];
  if (extra) return unexpected(extra, 'by, stop, continue or break', ['by', ...CONTROLS], context);
  // `slice` drops the array's spare capacity, which would be most of a clause's memory.
  const read = allOrNone(conditions.slice());
  const span = spanAcross(by.span, (words.at(-1) ?? by).span);
  const { grant, ownValueOnly } = access;
  return read && { span, conditions: read, grant, ownValueOnly, control: control ?? 'stop' };
}
