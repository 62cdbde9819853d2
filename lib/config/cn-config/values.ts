// Turns the values of cn=config attributes into directives.
import { type LdifLine, valueOffsets } from '@/lib/ldap/ldif/read';
import type { ValueForm } from '../catalog/types';
import type { SourceFile } from '../source';
import type { Directive, Word } from '../syntax/types';
import { JoinedWord, opaqueWord, sliceWord } from '../syntax/word';
import { splitOlcWords } from '../syntax/words';
import { isBinaryAttribute, textOfValue } from './attribute-comments';

export interface AttributeValue {
  readonly name: Word;
  /** Without its `{n}`, once `withoutIndex` has been applied. */
  readonly value: Word;
  /** The value is binary, but its attribute needs text. */
  readonly isUndecodable?: boolean;
}

export function readAttributeValue({ path, text }: SourceFile, line: LdifLine): AttributeValue {
  const name = opaqueWord(line.name, { file: path, start: line.start, end: line.start + line.name.length });
  const value = textOfValue(line.name, line.value);
  if (line.isBase64 || value !== line.value)
    return {
      name,
      value: opaqueWord(value, { file: path, start: line.valueStart, end: line.end }),
      isUndecodable: typeof line.value !== 'string' && !isBinaryAttribute(line.name),
    };
  const isFolded = line.end - line.valueStart > value.length;
  const offsets = isFolded ? valueOffsets(text, line) : [line.valueStart];
  const segments = offsets.flatMap((offset, from) =>
    offsets[from - 1] === offset - 1 ? [] : [{ from, offset }],
  );
  return { name, value: new JoinedWord(value, path, segments) };
}

const INDEX = /^\{(-?\d+)\}/;

export function indexOf({ value }: AttributeValue): number | undefined {
  const digits = INDEX.exec(value.value)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export function withoutIndex({ name, value }: AttributeValue): AttributeValue {
  return { name, value: sliceWord(value, INDEX.exec(value.value)?.[0].length ?? 0) };
}

/** The directive that a value stands for. Its keyword is the attribute's name, unless the value has one. */
export function toDirective({ name, value }: AttributeValue, form: ValueForm): Directive {
  const span = { ...name.span, end: Math.max(value.span.end, name.span.end) };
  if (form === 'whole' || form === 'binary') return { keyword: name, args: [value], rest: value, span };
  const words = splitOlcWords(value);
  const [first, ...others] = words;
  if (form !== 'keyword' || !first) return { keyword: name, args: words, rest: value, span };
  return {
    keyword: first,
    args: others,
    rest: sliceWord(value, /^\s*\S+\s*/.exec(value.value)?.[0].length ?? 0),
    span,
  };
}
