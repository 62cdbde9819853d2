/** A fact that the configuration, the data and the question do not determine, with the reason. */
export class Unknown {
  constructor(readonly reason: string) {}
}

/** Compare with `=== true` or `=== false`: an `Unknown` is truthy. */
export type Truth = boolean | Unknown;
