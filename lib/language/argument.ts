import type { Statement } from '@/lib/config/model/types';
import type { Word } from '@/lib/config/syntax/types';
import { contains } from './cursor';

export interface Argument {
  /** The whole arguments before the cursor. */
  readonly before: string[];
  /** The argument that the cursor is in, if any. `typed` is its value up to the cursor. */
  readonly word?: Word;
  readonly typed: string;
}

export function argumentAt({ directive }: Statement, offset: number): Argument {
  const before = directive.args.filter(({ span }) => span.end < offset).map(({ value }) => value);
  const word = directive.args.find(({ span }) => contains(span, offset));
  let length = 0;
  while (word && length < word.value.length && word.spanOf(length, length + 1).end <= offset) length++;
  return { before, word, typed: word?.value.slice(0, length) ?? '' };
}
