// Replication is set up wrongly, or fails.
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { type Account, type Scene, defineMessage } from '../message';
import { CLIENT_RESULT, printedName } from '../paste/results';
import { statementsNamed } from '../places';

const RELOAD =
  "Stop the consumer, empty its database's folder, and let it copy again, or load a `slapcat` of the provider.";

/** What a result code means when a consumer gets it. */
const BY_RESULT: Readonly<Record<number, Account>> = {
  [CLIENT_RESULT.serverDown]: {
    cause: 'The consumer cannot reach its provider, or has lost the connection.',
    possible: [
      'The provider is down or still starting, or its name or port is wrong.',
      "With TLS: the consumer does not trust the provider's certificate, or it is for another name.",
    ],
    advice:
      "From the consumer's machine, try `ldapwhoami` with the URL and bind of `syncrepl`. Name the CA with `tls_cacert=`.",
  },
  [CLIENT_RESULT.connectError]: {
    cause: 'The consumer reached its provider, and does not accept its certificate.',
    advice: 'Name the CA with `tls_cacert=` in `syncrepl`, and use a host name that the certificate lists.',
  },
  [RESULT.protocolError]: {
    cause: 'The provider refuses the protocol. For StartTLS, that means it has no certificate set up.',
    advice: 'Set up TLS on the provider, or take `starttls=` out of `syncrepl`.',
  },
  [RESULT.sizeLimitExceeded]: {
    cause: "The provider's size limit cuts off the consumer's search, so the copy never completes.",
    advice: 'On the provider, add `limits dn.exact="BINDDN" size=unlimited time=unlimited`.',
  },
  [RESULT.unavailableCriticalExtension]: {
    cause: 'The provider has no syncprov overlay on this database.',
    advice: 'Load the syncprov module there, and add the overlay to each database that is replicated.',
  },
  [RESULT.confidentialityRequired]: {
    cause: 'The provider demands TLS, and the consumer connects without it.',
    advice: 'Add `starttls=critical` to `syncrepl`, or use an `ldaps://` provider.',
  },
  [RESULT.noSuchObject]: {
    cause: 'The provider does not show the consumer its `searchbase`.',
    possible: [
      'The top entry does not exist on the provider yet.',
      "The provider's access rules hide it from the consumer's bind.",
    ],
    advice: 'Search that base on the provider with the bind of `syncrepl`.',
  },
  [RESULT.invalidDNSyntax]: {
    cause: 'The provider cannot read the `binddn` or `searchbase` of `syncrepl`.',
    advice: 'Write each as a whole DN in double quotes.',
  },
  [RESULT.invalidCredentials]: {
    cause: "The provider refuses the consumer's `binddn` and `credentials`.",
    possible: [
      'The password differs, or `credentials=` holds a hash instead of the password itself.',
      'The account does not exist on the provider, or anonymous lacks `auth` on its password.',
    ],
    advice: 'Try that DN and password on the provider with `ldapwhoami`.',
  },
  [RESULT.insufficientAccessRights]: {
    cause: "The provider's access rules refuse the consumer's search.",
    advice: 'Give its bind `read` on everything, in the first rule of the provider.',
  },
};
const UNSTORABLE: Account = {
  cause: 'The consumer cannot store an entry that the provider sent.',
  possible: [
    'The consumer lacks a schema or module that the provider has.',
    "The provider hides part of the entry, or its parent, from the consumer's bind.",
    "The two have drifted apart, or the consumer's database is full.",
  ],
  advice: `Load the same schemas and modules on both, and give the bind \`read\` on everything. If it persists: ${RELOAD.replace('Stop', 'stop')}`,
};

function consumerFailure(code: string, which: string, { config }: Scene): Account {
  const result = Number(code);
  const isOwn = (text: string): boolean =>
    /^\d+$/.test(which) ? Number(/\brid=(\d+)/.exec(text)?.[1]) === Number(which) : text.includes(which);
  const account =
    BY_RESULT[result] ?? ([17, 19, 20, 21, 64, 65, 68, 80].includes(result) ? UNSTORABLE : undefined);
  return {
    ...(account ?? {
      cause: `Replication stopped with ${result > 0 ? `"${printedName(result)}" (${result})` : 'an error'}. This line does not say why.`,
      advice: "Paste the lines before it, and the provider's log of that connection.",
    }),
    spans: statementsNamed(config, 'syncrepl')
      .filter(({ directive }) => isOwn(directive.rest.value))
      .map(({ directive }) => directive.span),
  };
}

export const REPLICATION_MESSAGES = [
  defineMessage({
    id: 'consumer-cannot-bind',
    wordings: ['slap_client_connect: URI={url} {step} failed ({code})'],
    follows: ['tls-untrusted', 'tls-name-mismatch', 'tls-expired'],
    account: ({ url, code }, scene) => consumerFailure(code, url, scene),
  }),
  defineMessage({
    id: 'consumer-ahead',
    wordings: [
      'consumer state is newer than provider',
      "consumer has state info but provider doesn't",
      'sync cookie is stale',
    ],
    settings: ['syncrepl', 'serverID'],
    account: {
      cause: "The consumer's state does not fit the provider's history.",
      possible: [
        'The provider was restored or emptied, or loaded without its `contextCSN`.',
        'The clocks differ, or two servers share a `serverID`.',
      ],
      advice: `Decide which holds the right data. ${RELOAD}`,
    },
  }),
  defineMessage({
    id: 'consumer-schema-differs',
    wordings: [
      'mods check ({reason})',
      'syncrepl_entry: rid={rid} be_add {dn} failed ({code})',
      'syncrepl_entry: rid={rid} be_modify failed ({code})',
      'null_callback : error code',
    ],
    follows: ['consumer-schema-differs'],
    refines: ['required-attribute', 'attribute-not-allowed'],
    settings: ['syncrepl'],
    account: ({ reason }) =>
      /undefined|objectClass/.test(reason)
        ? {
            cause: 'The provider sent an attribute or class that the consumer does not know.',
            advice: 'Load the same schemas and modules on the consumer as on the provider.',
          }
        : UNSTORABLE,
  }),
  defineMessage({
    id: 'consumer-no-sync-control',
    wordings: ['got search entry without Sync State control'],
    settings: ['syncrepl'],
    account: (_, scene) => consumerFailure(String(RESULT.unavailableCriticalExtension), '', scene),
  }),
  defineMessage({
    id: 'delta-sync-lost',
    wordings: ['delta-sync lost sync', 'Content Sync Refresh Required'],
    weight: 'notice',
    account: {
      cause:
        "The provider's access log cannot bring the consumer up to date, so it compares the whole database once.",
      advice:
        'Nothing, if it happens once. Otherwise keep the log longer with `logpurge`, and check that the bind may read all of it.',
    },
  }),
  defineMessage({
    id: 'change-already-seen',
    wordings: ['CSN too old, ignoring'],
    weight: 'notice',
    settings: ['serverID'],
    account: {
      cause:
        'The consumer was sent a change that is older than its state. With several providers that is normal.',
      advice: 'If changes are lost, synchronise the clocks and give each server its own `serverID`.',
    },
  }),
  defineMessage({
    id: 'consumer-search-failed',
    wordings: [
      'do_syncrep2: rid={rid} LDAP_RES_SEARCH_RESULT ({code})',
      'do_syncrep2: rid={rid} ({code})',
      'findbase failed! 32',
    ],
    when: (_, { code }) => /^-?\d*$/.test(code) && code !== '0',
    follows: ['consumer-search-failed', 'consumer-ahead'],
    account: ({ rid, code }, scene) => consumerFailure(code || String(RESULT.noSuchObject), rid, scene),
  }),
  defineMessage({
    id: 'consumer-retrying',
    wordings: ['do_syncrepl: rid={rid} rc {code} retrying', 'do_syncrepl: rid={rid} rc {code} quitting'],
    follows: ['replication', 'tls-untrusted', 'tls-name-mismatch', 'tls-expired'],
    account: ({ rid, code }, scene) => {
      const account = consumerFailure(code, rid, scene);
      const end = scene.report.text.includes('quitting')
        ? ' It has given up: add `retry="60 +"` to `syncrepl`.'
        : '';
      return { ...account, advice: account.advice + end };
    },
  }),
  defineMessage({
    id: 'write-to-consumer',
    wordings: ['shadow context; no update referral'],
    settings: ['syncrepl', 'multiprovider', 'updatedn'],
    account: {
      cause: 'The database has a `syncrepl`, which makes it a read-only copy, even for the rootdn.',
      advice:
        'Write to the provider. If this server should take writes too, turn on `olcMultiProvider` (`olcMirrorMode` in 2.4) in the same change that adds `olcSyncrepl`.',
    },
  }),
  defineMessage({
    id: 'server-id-no-match',
    wordings: ['no serverID / URL match found', 'multiple server ID URLs matched'],
    settings: ['serverID'],
    account: {
      cause:
        "Exactly one URL of `serverID` must match a listener in slapd's `-h` option, and that is not so.",
      advice:
        "Put this server's URL in `-h`, spelt as in `serverID`, or give each server a single `serverID` without a URL.",
    },
  }),
  defineMessage({
    id: 'server-id-mixed',
    wordings: [
      'only one server ID allowed now',
      'unqualified server ID not allowed now',
      'illegal server ID',
    ],
    settings: ['serverID'],
    account: {
      cause: '`serverID` takes either one number from 0 to 4095, or several that each have a URL.',
      advice: 'Use `replace: olcServerID` with all the values in one form.',
    },
  }),
  defineMessage({
    id: 'syncrepl-needs-rootdn',
    wordings: ['rootDN must be defined before syncrepl'],
    account: {
      cause: 'A consumer writes as its rootdn, and this database has none before its `syncrepl`.',
      advice: 'Set `rootdn` first. It needs no password.',
    },
  }),
  defineMessage({
    id: 'syncrepl-base',
    wordings: ['Base DN "{base}" is not within the database naming context'],
    settings: ['suffix'],
    account: ({ base }) => ({
      cause: `The \`searchbase\` \`${base}\` is not within the suffix of the database that has the \`syncrepl\`.`,
      advice:
        "Give the consumer's database the provider's suffix, or put the `syncrepl` in the database that has it.",
    }),
  }),
  defineMessage({
    id: 'syncrepl-syntax',
    wordings: [
      'parse_syncrepl_line: unable to parse "{_option}"',
      'Malformed "syncrepl" line',
      'invalid bind config value',
      'parse_syncrepl_line:',
      'incomplete syncrepl retry list',
      'failed to add syncinfo',
    ],
    follows: ['replication'],
    settings: ['syncrepl'],
    account: ({ _option }) => {
      const name = /^(\w{1,20})=/.exec(_option)?.[1];
      return {
        cause: name
          ? `slapd cannot read the option \`${name}\` of \`syncrepl\`.`
          : 'slapd cannot read an option of `syncrepl`, or one of `rid`, `provider` and `searchbase` is missing.',
        possible: [
          'An option is misspelt, or its value is empty or malformed.',
          'A value with spaces lacks its double quotes.',
          'In LDIF, a continued line has one leading space instead of two, so two options are joined.',
        ],
        advice: 'Correct it. `check` marks the option.',
      };
    },
  }),
  defineMessage({
    id: 'multiprovider-without-syncrepl',
    wordings: ['<{keyword}> database is not a shadow'],
    settings: ['multiprovider', 'syncrepl'],
    account: ({ keyword }) => ({
      cause: `\`${keyword}\` needs a \`syncrepl\` before it in the same database. One whose provider is this server itself does not count.`,
      advice: 'Add the `syncrepl` for another server first, and this setting after it.',
    }),
  }),
  defineMessage({
    id: 'updateref-without-syncrepl',
    wordings: ['must appear after syncrepl or updatedn'],
    settings: ['updateref'],
    account: {
      cause: '`updateref` is only for a consumer, and no `syncrepl` comes before it.',
      advice: 'Move it after the `syncrepl`, or remove it.',
    },
  }),
];
