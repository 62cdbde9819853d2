// Where an entry of a piece stands in cn=config, if its DN does not say.

/** The parents that a file of slapd.d leaves out of its DN. Undefined for an entry of some other tree. */
export function impliedParents(topRdn: string, isSchema: boolean): string[] | undefined {
  // An overlay reads the same in any database that stores entries.
  if (/^olcOverlay=/i.test(topRdn)) return ['cn=config', 'olcDatabase=ldif'];
  if (/^(olc\w+=|cn=(module(\{\d+\})?|schema)$)/i.test(topRdn)) return ['cn=config'];
  return isSchema || /^cn=\{\d+\}/i.test(topRdn) ? ['cn=config', 'cn=schema'] : undefined;
}
