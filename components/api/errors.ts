export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export function unreachableError(): ApiError {
  return new ApiError(0, 'unreachable', 'The console does not answer. Check that it runs, then try again.');
}

export function errorFromResponse(status: number, body: string): ApiError {
  try {
    const { error } = JSON.parse(body) as { error: { code: string; message: string } };
    return new ApiError(status, error.code, error.message);
  } catch {
    // A reverse proxy sends its errors in another format.
    return new ApiError(status, 'unexpected', `The server answered with status ${status}.`);
  }
}

/** The console's answer did not arrive, so the request may have been carried out all the same. */
export function isUnanswered(error: unknown): boolean {
  return error instanceof ApiError && ['unreachable', 'unexpected'].includes(error.code);
}

export function isGone(error: unknown): boolean {
  return error instanceof ApiError && error.code === 'not-found';
}

/** The server or the console is unreachable, or the bind has ended. The same request may work later. */
export function isOutage(error: unknown): error is ApiError {
  return (
    error instanceof ApiError && ['server-unreachable', 'unreachable', 'bind-needed'].includes(error.code)
  );
}
