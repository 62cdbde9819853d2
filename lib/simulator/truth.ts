/** Something that cannot be told from the configuration, the data and the question. */
export class Unknown {
  constructor(readonly reason: string) {}
}

/** Compare with `=== true` or `=== false`: an `Unknown` is truthy. */
export type Truth = boolean | Unknown;
