// The server makes a thing once for each key. So a request keeps its key until it has been answered, and neither a
// double click nor a retry after a lost answer makes a second thing.
const unanswered = new Map<string, string>();

export function requestId(url: string, body: RequestInit['body']): string {
  return JSON.stringify([url, body instanceof File ? [body.name, body.size, body.lastModified] : body]);
}

export function idempotencyKey(request: string): string {
  // `randomUUID` is missing on plain HTTP.
  const key = unanswered.get(request) ?? crypto.getRandomValues(new Uint32Array(4)).join('-');
  unanswered.set(request, key);
  return key;
}

export function markAnswered(request: string): void {
  unanswered.delete(request);
}

/** After a deletion, the same request may well mean a new thing. */
export function forgetUnanswered(): void {
  unanswered.clear();
}
