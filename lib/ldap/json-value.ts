import { fromBase64, toBase64, type Value } from './value';

/** A value as the HTTP API carries it. */
export type JsonValue = string | { readonly base64: string };

export function toJsonValue(value: Value): JsonValue {
  return typeof value === 'string' ? value : { base64: toBase64(value) };
}

export function fromJsonValue(value: JsonValue): Value {
  return typeof value === 'string' ? value : (fromBase64(value.base64) ?? '');
}
