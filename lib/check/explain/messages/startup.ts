// slapd does not start, for a reason outside the text of its configuration.
import { defineMessage } from '../message';
import { printedName, isFault } from '../paste/results';

const DEBUG_ADVICE =
  'Start slapd with `-d config,stats` added to its usual options, and paste what it prints.';
export const OWNER_ADVICE =
  "Give them to slapd's user with `chown -R`. That is `openldap` on Debian and `ldap` on Red Hat. If the owner is right, look for a denial by AppArmor or SELinux.";

export const STARTUP_MESSAGES = [
  defineMessage({
    id: 'address-in-use',
    wordings: ['daemon: {call}({socket}) failed errno={number} (Address already in use)'],
    // Two listeners of one slapd can both bind a port, and the second fails only when it begins to listen.
    account: ({ call }) =>
      call === 'listen'
        ? {
            cause: "slapd's own `-h` option names the same port twice.",
            advice:
              'Name each listener once. On Red Hat, `SLAPD_LDAP=yes` adds `ldap:///` to those in `SLAPD_URLS`.',
          }
        : {
            cause:
              'Another process already listens on a port that slapd was told to use. Often it is another slapd.',
            advice: 'Find the process with `ss -ltnp`, and stop it or choose another port.',
          },
  }),
  defineMessage({
    id: 'listener-denied',
    wordings: ['daemon: bind({socket}) failed errno={number} (Permission denied)'],
    account: {
      cause: 'slapd may not open one of its listeners.',
      possible: [
        'A port below 1024 needs root or `CAP_NET_BIND_SERVICE`.',
        "slapd's user may not write to the folder of the `ldapi://` socket.",
      ],
      advice:
        'Start slapd as root with `-u USER`, or use a port such as 1389 and a socket in a folder that it owns.',
    },
  }),
  defineMessage({
    id: 'listener-failed',
    wordings: [
      'daemon: bind({socket}) failed errno={number} ({reason})',
      'daemon: listen URL "{url}" parse error',
      'daemon: getaddrinfo() failed',
    ],
    account: ({ reason, url }) => ({
      cause: url
        ? `\`${url}\` in slapd's \`-h\` option is not an LDAP URL.`
        : /no such file/i.test(reason)
          ? 'The folder of the `ldapi://` socket does not exist.'
          : 'slapd cannot listen on a host in its `-h` option: the name does not resolve to an address of this machine.',
      advice:
        'Correct `-h`, which is `SLAPD_SERVICES` on Debian and `SLAPD_URLS` on Red Hat, or create the folder.',
    }),
  }),
  defineMessage({
    id: 'pid-file',
    wordings: ['unable to open {kind} file "{path}": {number} ({reason})'],
    when: (_, { kind }) => kind === 'pid' || kind === 'args',
    settings: ['pidfile', 'argsfile'],
    account: ({ path, reason }) => ({
      cause: `slapd cannot write \`${path}\`: ${/no such/i.test(reason) ? 'its folder does not exist' : reason.toLowerCase()}.`,
      advice:
        "Create the folder and give it to slapd's user, or name another. Folders under `/run` are lost at each boot.",
    }),
  }),
  defineMessage({
    id: 'descriptor-limit-too-high',
    wordings: ['ch_calloc of {count} elems of {size} bytes failed'],
    when: (_, { count }) => Number(count) >= 1_000_000,
    account: ({ count }) => ({
      cause: `slapd reserves memory for every file that it may open, and its limit of about ${count} open files needs more than there is.`,
      advice:
        'Lower the limit before slapd starts: `ulimit -n 8192`, or `--ulimit nofile=8192:8192` for a container.',
    }),
  }),
  defineMessage({
    id: 'out-of-memory',
    wordings: [
      'ch_malloc of {size} bytes failed',
      'ch_calloc of {count} elems',
      'ch_calloc: Assertion',
      'ch_malloc: Assertion',
    ],
    follows: ['descriptor-limit-too-high'],
    account: {
      cause: 'slapd asked for more memory than it could get, and ended.',
      possible: [
        'At start: its limit of open files is huge, as in many containers.',
        'The machine or container is out of memory.',
      ],
      advice: 'Check `ulimit -n` as slapd sees it, and set it to about 8192. Then check the memory limit.',
    },
  }),
  defineMessage({
    id: 'descriptor-limit-too-low',
    wordings: ['Too many open files', 'beyond descriptor table size'],
    settings: ['idletimeout'],
    account: {
      cause: 'slapd has as many connections and files open as its limit allows.',
      advice:
        'Raise `LimitNOFILE` or `ulimit -n`, and set `idletimeout` so that forgotten connections are closed.',
    },
  }),
  defineMessage({
    id: 'config-file-unreadable',
    wordings: [
      'could not stat config file "{path}": {reason} (',
      'could not open config file "{path}": {reason} (',
      'invalid config directory {path}, error',
      'ldif_read_file: {reason} for "{path}"',
    ],
    when: (_, { reason }) => !/checksum/.test(reason),
    findings: ['missing-include'],
    account: ({ path, reason }) =>
      /permission/i.test(reason)
        ? {
            cause: `slapd's user may not read \`${path}\`. Files that root made with \`slapadd\` or \`slaptest\` belong to root.`,
            advice: OWNER_ADVICE,
          }
        : {
            cause: `slapd does not find \`${path}\`.`,
            advice:
              'Correct the `include`, or the `-f` or `-F` option. Debian keeps these files in `/etc/ldap`, most others in `/etc/openldap`.',
          },
  }),
  defineMessage({
    id: 'checksum-error',
    wordings: ['ldif_read_file: checksum error on "{path}"'],
    weight: 'notice',
    account: ({ path }) => ({
      cause: `\`${path}\` was edited by hand, so its checksum no longer fits. slapd loads it all the same.`,
      advice: 'Change any value of that entry with `ldapmodify`, and slapd writes the file anew.',
    }),
  }),
  defineMessage({
    id: 'tool-option-unknown',
    wordings: ['ldap{tool}: unrecognized option', "ldap{tool}: invalid option -- '"],
    account: {
      cause:
        'The tool does not have one of the options that it was given. From 2.5 on, `-h` and `-p` are gone.',
      advice: 'Name the server with `-H ldap://HOST:PORT`.',
    },
  }),
  defineMessage({
    id: 'tool-bad-url',
    wordings: ['Could not parse LDAP URI', 'Could not create LDAP session handle for URI'],
    account: {
      cause: "The server's address is not an LDAP URL.",
      advice: 'Write `ldap://HOST:PORT`, `ldaps://HOST` or `ldapi:///`, with no DN after it.',
    },
  }),
  defineMessage({
    id: 'other-server',
    wordings: ['LdapErr: DSID-', 'Err: DSID-'],
    account: {
      cause: 'This answer comes from Active Directory, not from slapd.',
      advice: "Look up its `data` or `problem` number in Microsoft's documentation.",
    },
  }),
];

const ANY_ERROR = ['config', 'schema', 'storage', 'tls', 'replication', 'entries', 'ldif', 'other'];

/** What is printed after the real error. */
export const CLOSING_MESSAGES = [
  defineMessage({
    id: 'start-script-failed',
    wordings: ['slapd failed with status {status}', 'openldap{script}: exited {status}.'],
    when: (_, { status }) => isFault(Number(status)),
    follows: ANY_ERROR,
    account: ({ status }) => {
      const name = Number(status) > 2 && printedName(Number(status));
      return {
        cause: `The container's start script stopped at a command that ended with ${status}.${name && name !== 'Result' ? ` From an LDAP tool, that is "${name}".` : ''}`,
        advice:
          "Turn on the image's debug log, such as `--loglevel debug` or `BITNAMI_DEBUG=true`, and paste the error before this line.",
      };
    },
  }),
  defineMessage({
    id: 'bad-configuration',
    wordings: ['bad configuration file', 'bad configuration directory', 'config error processing'],
    follows: ['config', 'schema', 'storage', 'replication', 'other'],
    account: (_, { config }) => ({
      cause: 'slapd refuses its configuration. This line does not say why.',
      advice: config
        ? 'Mend the errors that `check` finds. If it finds none, paste the lines before this one.'
        : 'Paste the lines before it, or run `check` on the configuration.',
      spans: config?.diagnostics.filter(({ severity }) => severity === 'error').map(({ span }) => span),
    }),
  }),
  defineMessage({
    id: 'slapd-stopped',
    wordings: ['slapd stopped', 'Failed to start {service}LDAP', 'Job for slapd{service} failed'],
    weight: 'routine',
    findings: ['fails-at-start'],
    account: { cause: 'slapd has ended. This line does not say why.', advice: DEBUG_ADVICE },
  }),
  defineMessage({
    id: 'connection-lost',
    wordings: ['closed (connection lost)', 'connection_read({socket}): no connection'],
    weight: 'routine',
    account: {
      cause: 'A client closed its connection without an unbind, as health checks and many libraries do.',
      advice:
        "Nothing, if clients work. If one fails just after connecting with TLS, it has rejected the server's certificate.",
    },
  }),
  defineMessage({
    id: 'deferring-operation',
    wordings: ['deferring operation'],
    weight: 'routine',
    account: {
      cause: 'A request arrived while its connection was still busy, so slapd ran it a moment later.',
      advice: 'Nothing. If it is frequent and clients wait, look for slow searches.',
    },
  }),
  defineMessage({
    id: 'control-ignored',
    wordings: ['slap_global_control: unrecognized control'],
    weight: 'routine',
    account: {
      cause:
        'A client sent a control that no loaded module supports, often that of the password policy. slapd ignored it.',
      advice: 'Nothing, unless the client needs it. Then load the overlay that brings it.',
    },
  }),
  defineMessage({
    id: 'monitoring-disabled',
    wordings: ['monitoring disabled; configure monitor database'],
    weight: 'routine',
    account: {
      cause: 'There is no monitor database, so slapd publishes no statistics. That is no fault.',
      advice: 'Nothing, or add `database monitor`.',
    },
  }),
];
