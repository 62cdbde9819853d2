// Result codes that come with no more words, or none that say more.
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { RequestKind } from '@/lib/traffic/digest-schema';
import { type Account, type Message, type Scene, defineMessage } from '../message';
import { CLIENT_RESULT } from '../paste/results';
import { databaseOf, isConfigDn, statementsNamed } from '../places';
import { sourceOfName } from './sources';

const PASTE_MORE =
  "Paste the `additional info` line too, or slapd's log of the request. `check FILE --with CONFIG` finds it in an LDIF.";
const RULES_ADVICE =
  'Bind as someone who may, or grant the access in the first rule that covers the entry. Later rules are not tried.';

const HAS_CHILDREN: Account = {
  cause: 'The entry has entries below it.',
  advice: 'Delete those first, or use `ldapdelete -r`. Some may be hidden from this client.',
};

const VERBS: Readonly<Record<RequestKind, string>> = {
  add: 'add',
  modify: 'change',
  rename: 'rename',
  delete: 'delete',
  search: 'search',
  compare: 'compare values of',
  password: 'change the password of',
  bind: 'bind as',
  extended: 'do this to',
};

const bare = (id: string, result: number, cause: string, advice = PASTE_MORE): Message =>
  defineMessage({ id, results: [result], account: { cause, advice } });

function missingParent({ report: { dn, matchedDn }, config }: Scene): Account {
  const normal = config && dn !== undefined ? normalizeDn(dn, config.schema) : undefined;
  const isSuffix = config && normal?.ok && databaseOf(config, dn)?.suffixes.includes(normal.value);
  return {
    cause: `The parent of ${dn ? `\`${dn}\`` : 'the new entry'} does not exist${matchedDn ? `. The nearest entry above it is \`${matchedDn}\`` : ', or is hidden from the client'}.`,
    possible:
      matchedDn || isSuffix
        ? []
        : [
            'The database is empty: a suffix in the configuration does not create the top entry.',
            'An entry in between is missing, or the DN is misspelt.',
          ],
    advice: 'Add the missing entries first, from the top down.',
  };
}

function noSuchObject({ report: { dn, matchedDn, as }, config }: Scene): Account {
  const subject = dn ? `\`${dn}\`` : 'The entry, or the base of the search,';
  if (config && dn && !isConfigDn(dn) && !databaseOf(config, dn))
    return {
      cause: `No database holds ${subject}.`,
      advice: 'Use a DN that ends in one of the suffixes.',
      spans: statementsNamed(config, 'suffix').map(({ directive }) => directive.span),
    };
  return {
    cause: `${subject} does not exist, or is hidden from the client.${matchedDn ? ` The nearest entry above it is \`${matchedDn}\`.` : ''}`,
    possible: isConfigDn(dn)
      ? [
          'The client has no access to cn=config. Use `-Y EXTERNAL -H ldapi:///` as root.',
          'slapd runs from a slapd.conf without `database config`.',
        ]
      : [
          `The DN is misspelt${matchedDn ? '' : ", missing (`-b`), or outside the server's suffix"}.`,
          !matchedDn && 'The database is empty: a suffix in the configuration does not create the top entry.',
          `The access rules hide it from ${as === '' ? 'anonymous' : 'this client'}, and slapd then answers as if it were not there.`,
        ],
    advice:
      'Repeat it as the rootdn. If the entry then shows, give the client `read` on it, or bind as someone who has that.',
  };
}

function noWriteToParent({ report: { as, dn } }: Scene): Account {
  const rule = "To add, delete or move an entry, the client needs `write` on its parent's `children`";
  if (as?.includes('cn=peercred') && !isConfigDn(dn))
    return {
      cause: `${rule}. It used \`-Y EXTERNAL\`, and no rule of this database gives that local user such access.`,
      advice:
        "Bind as the database's rootdn with `-x -D DN -W`. Being root usually counts only in cn=config.",
    };
  return {
    cause: `${rule}, and no rule gives that.`,
    possible: [
      'It binds as an ordinary user, or as the rootdn of another database.',
      as === undefined && 'It uses `-Y EXTERNAL`, which usually has rights only in cn=config.',
      'The rule covers the entries below the parent, but not the parent itself.',
    ],
    advice: RULES_ADVICE,
  };
}

export const RESULT_MESSAGES = [
  defineMessage({
    id: 'no-write-to-parent',
    isSimulated: true,
    wordings: ['no write access to parent', "no write access to new superior's children"],
    account: (_, scene) => noWriteToParent(scene),
  }),
  defineMessage({
    id: 'insufficient-access',
    isSimulated: true,
    results: [RESULT.insufficientAccessRights],
    account: (_, { report: { attributes = [], operation, dn, as } }) => ({
      cause: `The access rules do not let this client ${operation === 'modify' && attributes.length > 0 ? `write \`${attributes.join('`, `')}\` of` : VERBS[operation ?? 'extended']} ${dn ? `\`${dn}\`` : 'the entry'}.`,
      possible: [
        'No clause gives its identity that level.',
        'An earlier rule covers the entry, so the rule that would allow it is never reached.',
        !dn && 'The entry is in cn=config, where the administrator of the data has no rights.',
      ],
      advice: as?.includes('cn=peercred')
        ? `\`-Y EXTERNAL\` binds as the local user, and even root has only the rights that this database's rules give that name. Bind as its rootdn with \`-x -D\`, or grant \`${as}\` the access.`
        : RULES_ADVICE,
    }),
  }),
  defineMessage({
    id: 'missing-parent',
    results: [RESULT.noSuchObject],
    when: ({ operation }) => operation === 'add',
    account: (_, scene) => missingParent(scene),
  }),
  defineMessage({
    id: 'no-such-object',
    isSimulated: true,
    results: [RESULT.noSuchObject],
    follows: ['consumer-search-failed'],
    account: (_, scene) => noSuchObject(scene),
  }),
  defineMessage({
    id: 'filter-undefined',
    isSimulated: true,
    results: [RESULT.success],
    when: ({ request }) => !!request?.filter?.includes('(?'),
    weight: 'notice',
    account: (_, scene) => {
      const name = /\(\?([\w;-]*)/.exec(scene.report.request?.filter ?? '')?.[1] ?? '';
      return {
        cause: `The search found nothing, and slapd could not evaluate its test of ${name ? `\`${name}\`` : 'one attribute'}. Such a test never matches.`,
        possible: [
          !/^objectClass$/i.test(name) &&
            !scene.config?.schema.attributeType(name) &&
            `No loaded schema defines the attribute. ${name && sourceOfName(name, scene)}`.trim(),
          'The value does not fit: it is an unknown class, a bare name where a DN belongs, or has a `*` that the attribute does not support.',
        ],
        advice: "Correct the client's filter, or load what defines the name.",
      };
    },
  }),
  defineMessage({
    id: 'nothing-found',
    isSimulated: true,
    results: [RESULT.success],
    weight: 'routine',
    account: {
      cause: 'The search succeeded, and returned no entry.',
      possible: [
        'No entry within its base and scope matches the filter.',
        'The client lacks `search` on an attribute of the filter, or `read` on the entries.',
        'An index was added without `slapindex`, or `memberOf` is missing on members from before the overlay.',
      ],
      advice: 'Repeat it as the rootdn. If that finds the entries, the access rules hide them.',
    },
  }),
  defineMessage({
    id: 'size-limit',
    isSimulated: true,
    results: [RESULT.sizeLimitExceeded],
    settings: ['sizelimit', 'limits'],
    account: {
      cause:
        "More entries match than the size limit allows, so the result is cut off. The limit is the client's own, or the server's, which is 500 unless it is set.",
      advice:
        'Raise it for this client with `limits dn.exact="DN" size=unlimited`. Paging alone does not get past it, unless `size.prtotal` is raised.',
    },
  }),
  defineMessage({
    id: 'time-limit',
    results: [RESULT.timeLimitExceeded],
    settings: ['timelimit', 'limits'],
    account: {
      cause: "The search took longer than the client's or the server's time limit.",
      advice: 'Index the attributes of its filter, or raise the limit.',
    },
  }),
  defineMessage({
    id: 'admin-limit',
    isSimulated: true,
    results: [RESULT.adminLimitExceeded],
    settings: ['sizelimit', 'limits'],
    account: (_, { report }) =>
      /paged/i.test(report.text)
        ? {
            cause: 'The limits forbid paging, or pages of this size.',
            advice: 'Ask for smaller pages, or raise `size.pr` and `size.prtotal`.',
          }
        : {
            cause: 'The search would have to read more candidates than `size.unchecked` allows.',
            advice: 'Index the attributes of its filter, or raise that limit.',
          },
  }),
  defineMessage({
    id: 'confidentiality-required',
    isSimulated: true,
    results: [RESULT.confidentialityRequired],
    settings: ['security', 'localSSF'],
    account: {
      cause: "The server's `security` setting demands more protection than this connection has.",
      advice:
        'Use `ldaps://`, or StartTLS with `-ZZ`. `ldapi://` counts as `localSSF`, 71 unless it is set, and never satisfies `tls=`.',
    },
  }),
  defineMessage({
    id: 'critical-control',
    results: [RESULT.unavailableCriticalExtension],
    account: {
      cause: 'The client insists on a control that this database does not support.',
      advice:
        'Add the overlay that brings it: sssvlv for sorting, syncprov for replication, ppolicy or deref. Or have the client not mark it critical.',
    },
  }),
  defineMessage({
    id: 'proxy-denied',
    results: [RESULT.authorizationDenied],
    settings: ['authz-policy'],
    account: {
      cause: 'The client asked to act as another identity, and may not.',
      advice:
        "Set `authz-policy to`, and give the client's entry an `authzTo` value that covers that identity.",
    },
  }),
  defineMessage({
    id: 'referral',
    results: [RESULT.referral],
    settings: ['updateref', 'referral'],
    account: {
      cause: 'The server sends the client to another: it is a read-only consumer, or does not hold that DN.',
      advice: "Send the request to the server that the referral names, or correct the DN's suffix.",
    },
  }),
  defineMessage({
    id: 'server-unreachable',
    results: [CLIENT_RESULT.serverDown],
    follows: ['tls'],
    account: {
      cause: 'The client got no LDAP connection, or lost it.',
      possible: [
        'slapd is not running, not yet ready, or has crashed.',
        'It does not listen on that host, port or socket. See its `-h` option, and any firewall or port mapping.',
        'With `ldaps://`: the client does not trust the certificate, or it is for another name.',
        'With TLS: slapd demands a client certificate, by `TLSVerifyClient demand`.',
      ],
      advice: 'Run the command with `-d 1`, which shows whether the connection or TLS fails.',
    },
  }),
  defineMessage({
    id: 'sasl-not-meant',
    results: [CLIENT_RESULT.authUnknown, CLIENT_RESULT.localError, RESULT.authMethodNotSupported],
    account: {
      cause:
        'The bind uses a method that the client or the server cannot complete. Without `-x`, the tools use SASL.',
      advice: 'Use `-x -D DN -W`, or `-Y EXTERNAL -H ldapi:///` on the server itself.',
    },
  }),
  defineMessage({
    id: 'other-error',
    results: [RESULT.other],
    follows: ['config', 'schema', 'storage'],
    account: {
      cause: 'slapd failed in a way that has no result code of its own.',
      possible: [
        'In cn=config: it refuses a value, or cannot read a TLS file or write its own folder.',
        'In a database: it is full or cannot be written, or the first part of the DN has more than about 240 bytes.',
      ],
      advice: "Paste slapd's log of that moment. For a change to cn=config, run `check FILE --with CONFIG`.",
    },
  }),
  bare(
    'entry-exists',
    RESULT.entryAlreadyExists,
    'An entry with this DN exists already. Installing slapd or starting an image often creates the first ones.',
    'Leave the record out, or make it a `changetype: modify`. `ldapadd -c` goes on after such errors.',
  ),
  defineMessage({
    id: 'has-children',
    wordings: ['subordinate objects must be deleted first'],
    account: HAS_CHILDREN,
  }),
  defineMessage({ id: 'not-a-leaf', results: [RESULT.notAllowedOnNonLeaf], account: HAS_CHILDREN }),
  bare(
    'bad-filter',
    CLIENT_RESULT.filterError,
    'The search filter is malformed, so the client did not send it.',
    'Balance its parentheses, and quote it for the shell. Within a value, write `(`, `)` and `\\` as `\\28`, `\\29` and `\\5c`.',
  ),
  bare(
    'client-timeout',
    CLIENT_RESULT.timeout,
    'The client gave up waiting for the server.',
    "Check the network, and look in slapd's log for a slow search.",
  ),
  bare(
    'class-violation',
    RESULT.objectClassViolation,
    'The entry lacks an attribute that its classes require, has one that they do not allow, or has no single structural class.',
  ),
  bare(
    'syntax-violation',
    RESULT.invalidAttributeSyntax,
    "A value does not fit its attribute's syntax, as an empty one never does, or an object class is unknown.",
  ),
  bare(
    'attribute-unknown',
    RESULT.undefinedAttributeType,
    'The request names an attribute that no loaded schema defines.',
  ),
  bare(
    'constraint-violation',
    RESULT.constraintViolation,
    "A single-valued attribute would have two values, the attribute is slapd's own, or the ppolicy, unique or constraint overlay refuses the value.",
  ),
  bare(
    'value-duplicate',
    RESULT.attributeOrValueExists,
    'The request adds a value that the entry has, or gives one twice.',
  ),
  bare(
    'attribute-absent',
    RESULT.noSuchAttribute,
    'The request deletes or compares an attribute or value that the entry does not have.',
  ),
  bare(
    'matching-unsupported',
    RESULT.inappropriateMatching,
    'slapd cannot compare values of the attribute, so it cannot add, delete or test a single one.',
    'Use `replace` with all the values.',
  ),
  bare(
    'naming-violation',
    RESULT.namingViolation,
    "The entry's DN does not agree with its attributes, or does not fit its place in cn=config.",
  ),
  bare(
    'dn-malformed',
    RESULT.invalidDNSyntax,
    'A name in the request is not a DN that slapd can read.',
    'Write the whole DN, such as `uid=ann,ou=people,dc=example,dc=com`, not a login name.',
  ),
  bare(
    'class-fixed',
    RESULT.objectClassModsProhibited,
    "The change would alter the entry's structural class.",
    'Delete the entry and add it anew.',
  ),
  bare(
    'rdn-value',
    RESULT.notAllowedOnRDN,
    'The change would remove the value that names the entry.',
    'Rename the entry with `changetype: modrdn`.',
  ),
  bare(
    'between-databases',
    RESULT.affectsMultipleDSAs,
    'The rename would move the entry to another database.',
    'Export it, add it there, and delete it here.',
  ),
  bare(
    'bind-needed',
    RESULT.strongerAuthRequired,
    'The client must bind before this request, or bind in a stronger way.',
    'Bind with a DN and a password, over TLS if the server demands it.',
  ),
  bare(
    'bind-inappropriate',
    RESULT.inappropriateAuthentication,
    'The server refuses this kind of bind, most often an anonymous one.',
    'Give the client a bind DN and a password.',
  ),
  bare(
    'unwilling',
    RESULT.unwillingToPerform,
    'slapd refuses on principle: no database holds the DN, the database is read-only or a consumer, or a bind has no password.',
  ),
  bare(
    'protocol-error',
    RESULT.protocolError,
    'slapd does not support the request: often version 2 of LDAP, or StartTLS without a certificate.',
  ),
  bare(
    'server-unavailable',
    RESULT.unavailable,
    'slapd is shutting down, or is a proxy that cannot reach its remote server.',
    "Look in slapd's log, and test the remote server from its machine.",
  ),
  bare(
    'server-busy',
    RESULT.busy,
    'slapd cannot take the request at the moment.',
    "Try again, and look in slapd's log for what occupies it.",
  ),
];
