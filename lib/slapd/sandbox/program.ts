import { execFile } from 'node:child_process';

const TIME_LIMIT_MS = 10 * 60 * 1000;
const MAX_OUTPUT_BYTES = 64 << 20;

/** Nothing of the console's environment, and no ldap.conf of the host. */
export const BARE_ENVIRONMENT = { LDAPNOINIT: '1', PATH: '/usr/bin:/bin' } as unknown as NodeJS.ProcessEnv;

export interface ProgramResult {
  readonly ok: boolean;
  /** slapd's tools say everything on standard error. */
  readonly output: string;
}

export function runExecutable(
  program: string,
  args: readonly string[],
  cwd?: string,
): Promise<ProgramResult> {
  const options = { cwd, env: BARE_ENVIRONMENT, timeout: TIME_LIMIT_MS, maxBuffer: MAX_OUTPUT_BYTES };
  return new Promise((resolve) => {
    execFile(program, args, options, (error, _stdout, stderr) =>
      resolve({ ok: !error, output: stderr || (error?.message ?? '') }),
    );
  });
}

/**
 * The first two lines of slapd's output that explain a failure, without time stamps or the sandbox's own line
 * numbers.
 */
export function errorSummary(output: string): string {
  return output
    .split('\n')
    .map((line) =>
      line.replace(/^[\da-f]{8}(\.[\da-f]+ 0x[\da-f]+)? /, '').replace(/^\S*slapd\.conf: line \d+: /, ''),
    )
    .filter(
      (line) =>
        /^\S/.test(line) &&
        !/\$OpenLDAP|does not allow reading|no anonymous|rootdn is always granted/.test(line),
    )
    .slice(0, 2)
    .join(' ');
}
