// Where an entry of a piece stands in cn=config, and what its DN lacks to say so.

/** The parents that a file of slapd.d leaves out of its DN. Undefined for an entry of some other tree. */
export function impliedParents(topRdn: string, isSchema: boolean): string[] | undefined {
  // An overlay reads the same in any database that stores entries.
  if (/^olcOverlay=/i.test(topRdn)) return ['cn=config', 'olcDatabase=ldif'];
  if (/^(olc\w+=|cn=(module(\{\d+\})?|schema)$)/i.test(topRdn)) return ['cn=config'];
  return isSchema || /^cn=\{\d+\}/i.test(topRdn) ? ['cn=config', 'cn=schema'] : undefined;
}

/** The first part of a DN, given from the top, that lacks the `{n}` which slapd gives it. */
export function unnumberedRdn(rdns: readonly string[]): string | undefined {
  if (rdns[0]?.toLowerCase() !== 'cn=config') return undefined;
  return rdns.find(
    (rdn, depth) =>
      !rdn.includes('{') &&
      (/^(olc(Database|Overlay|Backend)=|cn=module$)/i.test(rdn) ||
        rdns[depth - 1]?.toLowerCase() === 'cn=schema'),
  );
}

export function withSampleNumber(rdn: string): string {
  if (/^cn=module$/i.test(rdn)) return `${rdn}{0}`;
  return rdn.replace(
    '=',
    `={${/=frontend$/i.test(rdn) ? -1 : /^olcDatabase=(?!config$)/i.test(rdn) ? 1 : 0}}`,
  );
}
