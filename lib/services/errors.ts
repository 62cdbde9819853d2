/** Each code with its HTTP status. Both are part of the API. */
export const ERROR_STATUS = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  'ldap-refused': 422,
  'password-held': 422,
  'bind-needed': 428,
  'rate-limited': 429,
  'server-unreachable': 503,
  'store-busy': 503,
  'storage-full': 507,
} as const;

/** An error whose message is meant for the user. */
export class ServiceError extends Error {
  constructor(
    readonly code: keyof typeof ERROR_STATUS,
    message: string,
  ) {
    super(message);
  }
}
