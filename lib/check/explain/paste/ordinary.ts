// The lines that slapd and its tools print when all is well, or around an error without adding to it.

const ORDINARY = new RegExp(
  [
    /^[\W_]{0,200}$/,
    /^# |^search: \d|^referrals:$|^ref: /,
    /\$OpenLDAP: |OpenLDAP Maintainers|\/servers\/slapd$/,
    /slapd starting|listener initialization failed|slapd shutdown: |daemon: shutdown requested|connections_destroy: nothing to destroy/,
    /SASL(?:\/[\w-]{1,30} authentication started| SSF: | data security layer| username: )|Enter LDAP Password/,
    /config file testing succeeded|Closing DB|% eta |get_ctrls failed|constraint_update\(\)/,
    // The grammars that follow an error in an access rule or a definition.
    /> ::= |\[ ?(?:real(?:anon|dnattr)|dnattr=|group\[|peername\[|domain\[|dynacl\/|ssf=)|dynacl:$|<name>=ACI/,
    /Description = "\("|numericoid whsp|\[ (?:\( )?"[A-Z-]{3,20}" |^; \w|whsp "\)"/,
  ]
    .map(({ source }) => source)
    .join('|'),
);

export function isOrdinary(text: string): boolean {
  return ORDINARY.test(text);
}
