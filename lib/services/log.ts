import { destination, pino, stdTimeFunctions, type Logger } from 'pino';

const STANDARD_ERROR = 2;

/** Only these parts: an error's other fields may hold what the user sent. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  const { name, message, stack, code } = error as NodeJS.ErrnoException;
  return { type: name, code, message, stack };
}

/** One JSON object a line, on standard error. */
export function createLog(level: string): Logger {
  const stream = destination({ dest: STANDARD_ERROR, sync: true });
  // A log on a full disk must not end the console.
  stream.on('error', () => undefined);
  return pino(
    {
      level,
      base: undefined,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    stream,
  );
}
