declare const VALUE: unique symbol;

/** JSON that is already serialized, and keeps the type of its value. */
export type JsonText<T> = string & { readonly [VALUE]: T };
