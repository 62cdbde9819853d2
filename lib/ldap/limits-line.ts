// How a server's limit is named when it cuts a search short, and the setting that lifts it.
const SERVER_LIMITS = ['size', 'time', 'administrative'] as const;
export type ServerLimit = (typeof SERVER_LIMITS)[number];

export function cutOffSentence(limit: ServerLimit): string {
  return `Cut short by the server's ${limit} limit.`;
}

/** The limit that one of these sentences blames, if any. */
export function limitAmong(gaps: readonly string[]): ServerLimit | undefined {
  return SERVER_LIMITS.find((limit) => gaps.includes(cutOffSentence(limit)));
}

/** `dn` is empty for anonymous. The first `limits` that fits an identity counts, hence the `{0}`. */
export function limitsLines(dn: string, limit: ServerLimit): { conf: string; olc: string } {
  // cn=config has no escape for a quote, so the DN's own hexadecimal form stands in.
  const quoted = dn.replace(/\\(["\\])/g, (_, character) => (character === '"' ? '\\22' : '\\5C'));
  const unchecked = limit === 'administrative' ? ' size.unchecked=unlimited' : '';
  const value = `${dn ? `dn.exact="${quoted}"` : 'anonymous'} size=unlimited size.prtotal=unlimited${unchecked} time=unlimited`;
  return { conf: `limits ${value.replaceAll('\\', '\\\\')}`, olc: `olcLimits: {0}${value}` };
}

/** A running slapd shows an added `{0}` first, but tries it last until it is restarted. */
export const OLC_LIMITS_CAUTION = 'If it has `olcLimits` already, replace them all in one change.';

export function limitsAdvice(dn: string, limit: ServerLimit): string {
  const { conf, olc } = limitsLines(dn, limit);
  return `To lift it, give the database \`${conf}\` as its first limits line, or in cn=config \`${olc}\`. ${OLC_LIMITS_CAUTION}`;
}
