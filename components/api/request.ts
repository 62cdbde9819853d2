export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

export function unreachable(): ApiError {
  return new ApiError(0, 'unreachable', 'The console does not answer. Check that it runs, then try again.');
}

export function errorFromResponse(status: number, body: string): ApiError {
  try {
    const { error } = JSON.parse(body) as { error: { code: string; message: string } };
    return new ApiError(status, error.code, error.message);
  } catch {
    // A proxy in between answers in its own words.
    return new ApiError(status, 'unexpected', `The server answered with status ${status}.`);
  }
}

function contentOf(body: unknown): RequestInit {
  if (body === undefined || body instanceof File) return { body };
  return { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
}

export async function request<T = void>(method: Method, url: string, body?: unknown): Promise<T> {
  const response = await fetch(url, { method, ...contentOf(body) }).catch(() => {
    throw unreachable();
  });
  if (!response.ok) throw errorFromResponse(response.status, await response.text());
  return (response.status === 204 ? undefined : await response.json()) as T;
}
