/** One way in which a sandbox differs from its workspace. It never holds a directive's arguments. */
export interface SandboxNote {
  /** A keyword, with the name of the database or overlay that it opens. */
  readonly subject: string;
  readonly reason: string;
  readonly file?: string;
  readonly line?: number;
}
