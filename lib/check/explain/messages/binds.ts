// A client cannot authenticate, or a password cannot be changed.
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { defineMessage } from '../message';
import { statementsNamed } from '../places';

const SIMPLE_BIND = 'For a DN and a password, add `-x`: without it the tools use SASL.';
const POLICY = ['ppolicy_default'] as const;

export const BIND_MESSAGES = [
  defineMessage({
    id: 'empty-password',
    wordings: ['unauthenticated bind (DN with no password) disallowed'],
    account: {
      cause: 'The client sent a DN with an empty password.',
      advice: 'Give the password with `-W`. In a script or an application, check that its variable is set.',
    },
  }),
  defineMessage({
    id: 'anonymous-disallowed',
    wordings: ['anonymous bind disallowed'],
    settings: ['disallow'],
    account: {
      cause: 'The client bound without a DN, and the server has `disallow bind_anon`.',
      advice: 'Give the client a bind DN and a password, also for the search by which it finds a user.',
    },
  }),
  defineMessage({
    id: 'anonymous-write',
    wordings: ['modifications require authentication', 'only authenticated users may change passwords'],
    account: {
      cause: 'The client tried to write without having bound as anyone.',
      advice:
        'Bind first, with `-x -D DN -W` or `-Y EXTERNAL -H ldapi:///`. A failed bind also leaves the connection anonymous.',
    },
  }),
  defineMessage({
    id: 'authentication-required',
    isSimulated: true,
    wordings: ['authentication required', 'BIND required'],
    results: [RESULT.unwillingToPerform, RESULT.operationsError],
    settings: ['require'],
    account: {
      cause: 'The server has a `require` setting, and the client has not bound as it demands.',
      advice:
        'Give the client a bind DN and a password. If it must read the root DSE first, move `require` from the frontend to the database.',
    },
  }),
  defineMessage({
    id: 'ldap-version-2',
    wordings: ['historical protocol version requested'],
    account: {
      cause: 'The client speaks version 2 of LDAP, which is the default of PHP and of libldap.',
      advice: 'Set `LDAP_OPT_PROTOCOL_VERSION` to 3 before the bind.',
    },
  }),
  defineMessage({
    id: 'invalid-dn',
    wordings: ['has invalid DN "{_dn}"', 'invalid DN', 'invalid new RDN', 'invalid newSuperior'],
    account: (_, { report: { operation, text } }) => ({
      cause: `The ${operation === 'bind' || text.includes('do_bind') ? 'name in the bind' : 'name'} is not a DN that slapd can read.`,
      possible: [
        'It is a login name, a mail address or a domain. slapd needs the whole DN.',
        'It has an empty part, stray quotes, an unfilled placeholder, or a comma or `+` that is not escaped.',
        'One of its attributes is in no loaded schema.',
      ],
      advice: 'Write it as `uid=ann,ou=people,dc=example,dc=com`.',
    }),
  }),
  defineMessage({
    id: 'sasl-no-secret',
    wordings: ['no secret in database', 'SASL(-13): user not found'],
    follows: ['sasl-no-secret'],
    settings: ['authz-regexp'],
    account: {
      cause: 'The client made a SASL bind, and slapd has no cleartext password for that user name.',
      advice: `${SIMPLE_BIND} For SASL, map the name to an entry with \`authz-regexp\`.`,
    },
  }),
  defineMessage({
    id: 'sasl-external-unavailable',
    wordings: ['SASL(-4): no mechanism available', 'No worthy mechs found'],
    account: {
      cause: 'The client and the server have no SASL mechanism that both can use on this connection.',
      possible: [
        '`-Y EXTERNAL` was used over TCP. It needs `-H ldapi:///`, or TLS with a client certificate.',
        'SASL was not meant.',
        "The mechanism's package is not installed.",
      ],
      advice: `Use \`-Y EXTERNAL -H ldapi:///\` on the server itself. ${SIMPLE_BIND}`,
    },
  }),
  defineMessage({
    id: 'sasl-kerberos',
    wordings: ['GSSAPI Error'],
    account: (_, { report: { text } }) => ({
      cause: 'A SASL bind with Kerberos failed.',
      possible: [
        !/keytab|key table|not found in Kerberos/i.test(text) &&
          'Kerberos was not meant, or the client has no ticket.',
        !/credentials/i.test(text) &&
          'The principal `ldap/HOST` does not exist for the name that the client uses, or slapd cannot read its keytab.',
      ],
      advice: `${SIMPLE_BIND} For Kerberos, run \`kinit\`, and check the keytab with \`klist -k\`.`,
    }),
  }),
  defineMessage({
    id: 'sasl-failure',
    wordings: [
      'SASL(-13): authentication failure',
      'SASL [conn={conn}] Failure',
      'cannot connect to saslauthd',
    ],
    account: {
      cause: 'SASL could not verify the password.',
      possible: [
        'The password is wrong.',
        'The mechanism needs the password in cleartext, and a hash is stored.',
        "For `{SASL}` passwords: saslauthd is not running, or slapd's user may not reach its socket.",
      ],
      advice: `${SIMPLE_BIND} Test saslauthd with \`testsaslauthd\` as slapd's user.`,
    },
  }),
  defineMessage({
    id: 'password-quality',
    wordings: ['Password fails quality checking policy'],
    settings: POLICY,
    account: {
      cause: 'The password policy refuses the new password.',
      possible: [
        'It is shorter than `pwdMinLength`, or the check module refuses it.',
        'The client sent a hash, which `pwdCheckQuality: 2` refuses since it cannot be checked.',
      ],
      advice: 'Choose a longer one, and send it unhashed, as `ldappasswd` does.',
    },
  }),
  defineMessage({
    id: 'password-reused',
    wordings: [
      'Password is in history of old passwords',
      'Password is not being changed from existing value',
    ],
    settings: POLICY,
    account: {
      cause:
        "The new password is the current one or a recent one, which the policy's `pwdInHistory` forbids.",
      advice: 'Choose another.',
    },
  }),
  defineMessage({
    id: 'password-too-young',
    wordings: ['Password is too young to change'],
    settings: POLICY,
    account: {
      cause: "The last change was less than the policy's `pwdMinAge` ago.",
      advice: 'Wait, or have an administrator set the password.',
    },
  }),
  defineMessage({
    id: 'old-password-needed',
    wordings: ['Must supply old password to be changed as well as new one'],
    settings: POLICY,
    account: {
      cause: 'The policy has `pwdSafeModify`, and the request lacks the old password.',
      advice: 'Send it too, as `ldappasswd -A -S` does, or turn `pwdSafeModify` off.',
    },
  }),
  defineMessage({
    id: 'old-password-wrong',
    wordings: ['unwilling to verify old password', 'Must supply correct old password'],
    account: {
      cause: 'slapd cannot confirm the old password: it is wrong, or the client lacks `auth` access to it.',
      advice: 'Give the right one. An administrator can leave it out.',
    },
  }),
  defineMessage({
    id: 'password-change-forbidden',
    wordings: ['User alteration of password is not allowed'],
    settings: POLICY,
    account: {
      cause: 'The policy has `pwdAllowUserChange: FALSE`.',
      advice: 'Change the policy, or have an administrator set the password.',
    },
  }),
  defineMessage({
    id: 'one-password-only',
    wordings: ['Password policy only allows one password value'],
    account: {
      cause: 'With ppolicy an entry has one `userPassword`, and this one would have more.',
      advice: 'Use `replace` instead of `add`.',
    },
  }),
  defineMessage({
    id: 'password-must-change',
    isSimulated: true,
    wordings: ['Operations are restricted to bind/unbind/abandon/StartTLS/modify password'],
    settings: POLICY,
    account: {
      cause:
        "The account's password was reset, and the policy's `pwdMustChange` allows nothing else until it is changed.",
      advice: 'Change it with `ldappasswd` as that account. For a service account, delete its `pwdReset`.',
    },
  }),
  defineMessage({
    id: 'account-blocked',
    wordings: ['(49); Account locked', '(49); Password expired', 'has an expired password'],
    settings: POLICY,
    account: (_, { report }) =>
      /locked/i.test(report.text)
        ? {
            cause: 'The password policy has locked the account.',
            advice: 'Delete its `pwdAccountLockedTime`, and find the client that sends wrong passwords.',
          }
        : {
            cause: "The password is older than the policy's `pwdMaxAge`.",
            advice: 'Set a new one. Give service accounts a policy without an expiry.',
          },
  }),
  defineMessage({
    id: 'policy-missing',
    wordings: ['ppolicy_get: policy subentry {dn} missing or invalid'],
    weight: 'notice',
    settings: POLICY,
    account: ({ dn }) => ({
      cause: `The password policy \`${dn}\` does not exist or cannot be read, so it is not enforced.`,
      advice: 'Add that entry with the class `pwdPolicy`, or correct the DN.',
    }),
  }),
];

export const INVALID_CREDENTIALS = defineMessage({
  id: 'invalid-credentials',
  isSimulated: true,
  results: [RESULT.invalidCredentials],
  follows: ['account-blocked', 'sasl-no-secret', 'sasl-failure'],
  settings: ['rootdn'],
  account: (_, { config }) => ({
    cause: 'slapd refuses this DN and password, and gives the same answer for every reason.',
    possible: [
      'The password is wrong. `-y` sends a final line break of its file too.',
      'No entry or rootdn has exactly this DN. An image sets its suffix and password only at the first start.',
      'The entry has no `userPassword`, or a hash whose module is not loaded.',
      'The access rules do not give anonymous `auth` on `userPassword`.',
      (!config || statementsNamed(config, 'overlay').some(({ overlay }) => overlay?.name === 'ppolicy')) &&
        'The password policy has locked the account, or the password has expired.',
    ],
    advice: 'Look the DN up with `slapcat`, and try it with `ldapwhoami -x -D DN -W -e ppolicy`.',
  }),
});
