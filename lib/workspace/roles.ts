/** From least to most: each role may do all that the ones before it may. */
export const ROLES = ['viewer', 'editor', 'admin'] as const;

export type Role = (typeof ROLES)[number];

export const ROLE_NAMES: Record<Role, string> = {
  viewer: 'Viewer',
  editor: 'Editor',
  admin: 'Administrator',
};

export const MIN_PASSWORD_LENGTH = 10;
export const DEFAULT_TOKEN_DAYS = 90;
export const MAX_TOKEN_DAYS = 366;

export function hasRole(role: Role, needed: Role): boolean {
  return ROLES.indexOf(role) >= ROLES.indexOf(needed);
}

/** A token never has more rights than its owner has now. */
export function tokenRole(granted: Role, ownerRole: Role = 'admin'): Role {
  return hasRole(ownerRole, granted) ? granted : ownerRole;
}

/** The header of an answer that tells the caller's role. */
export const ROLE_HEADER = 'x-slapd-console-role';
