/** Each scheme with the module that slapd needs for it. */
export const HASH_MODULES = {
  SSHA: undefined,
  ARGON2: 'argon2',
  'PBKDF2-SHA512': 'pw-pbkdf2',
  SSHA512: 'pw-sha2',
} as const;

export type HashScheme = keyof typeof HASH_MODULES;
