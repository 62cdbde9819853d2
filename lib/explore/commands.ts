import { ADDRESS_FIELDS, STRENGTH_FIELDS } from '@/lib/config/grammars/access/types';
import type { Config } from '@/lib/config/model/types';
import type { JsonValue } from '@/lib/ldap/json-value';
import { holdsStandIns, maskTypedSecrets } from '@/lib/ldap/ldif/typed-secrets';
import { toBase64 } from '@/lib/ldap/value';
import { DEFAULT_PEERNAME } from '@/lib/simulator/connection';
import {
  parseQuestion,
  type ConnectionInput,
  type FullQuestion,
  type Question,
} from '@/lib/simulator/questions';

const NO_OP_WARNING =
  '# For a test server only: if this brings an attribute that the mdb database has never stored, restart slapd before the next write, or that write damages its entry.';

/** Quotes any text as one word for a POSIX shell. */
function shellWord(word: string): string {
  return /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

function line(...words: (string | readonly string[] | false | undefined)[]): string {
  return words
    .flatMap((word) => (word === false || word === undefined ? [] : word))
    .map(shellWord)
    .join(' ');
}

function serverFlags({ peername, sockurl, tls_ssf }: ConnectionInput = {}): string[] {
  const url = sockurl ?? (peername?.startsWith('PATH=') ? 'ldapi:///' : 'ldap://localhost');
  return ['-H', url, ...(tls_ssf && !url.startsWith('ldaps:') ? ['-ZZ'] : [])];
}

function bindFlags(as: string, connection?: ConnectionInput): string[] {
  const login = connection?.realDn ?? as;
  const proxied = login === as ? [] : ['-e', `!authzid=dn:${as}`];
  return ['-x', ...serverFlags(connection), ...(login ? ['-D', login, '-W'] : []), ...proxied];
}

function assertion(attribute: string, value: JsonValue): string {
  return typeof value === 'string' && !value.startsWith(':')
    ? `${attribute}:${value}`
    : `${attribute}::${typeof value === 'string' ? toBase64(value) : value.base64}`;
}

function slapacl(
  { as, connection = {}, entry, attribute, level, value }: FullQuestion<'access'>,
  config: Config,
): string {
  const given = { ...connection, peername: connection.peername ?? DEFAULT_PEERNAME };
  const options = [...ADDRESS_FIELDS, ...STRENGTH_FIELDS].flatMap((name) =>
    given[name] ? ['-o', `${name}=${given[name]}`] : [],
  );
  const login = connection.realDn ?? as;
  return line(
    'slapacl',
    config.format === 'cn-config'
      ? ['-F', '/etc/ldap/slapd.d']
      : ['-f', config.files[0]?.path ?? 'slapd.conf'],
    login !== '' && ['-D', login],
    login !== as && ['-o', `authzDN=${as}`],
    options,
    ['-b', entry, `${attribute}/${level}${typeof value === 'string' ? `:${value}` : ''}`],
  );
}

function ldapsearch({
  as,
  connection,
  base,
  scope,
  filter,
  attributes,
  sizeLimit,
  pageSize,
  deref,
}: FullQuestion<'search'>): string {
  return line(
    ['ldapsearch', ...bindFlags(as, connection), '-b', base, '-s', scope],
    deref !== undefined && deref !== 'never' && ['-a', deref],
    !!sizeLimit && ['-z', String(sizeLimit)],
    !!pageSize && ['-E', `pr=${pageSize}/noprompt`],
    attributes.some((name) => name.startsWith('-')) && '--',
    [filter, ...attributes],
  );
}

function saslWhoAmI({ mechanism, user, realm, connection }: FullQuestion<'identity'>): string {
  if (mechanism.toUpperCase() !== 'EXTERNAL') {
    return line(
      'ldapwhoami',
      serverFlags(connection),
      ['-Y', mechanism, '-U', user],
      !!realm && ['-R', realm],
    );
  }
  if (/cn=peercred/i.test(user)) return line('ldapwhoami', ['-H', 'ldapi:///', '-Y', 'EXTERNAL']);
  return `LDAPTLS_CERT=client.crt LDAPTLS_KEY=client.key ${line('ldapwhoami', serverFlags({ ...connection, tls_ssf: 1 }), ['-Y', 'EXTERNAL'])}`;
}

/** The OpenLDAP command that asks a real server the same question. It never holds a password. */
export function checkCommand(asked: Question, config: Config): string {
  const question = parseQuestion(asked);
  const { connection } = question;
  switch (question.kind) {
    case 'access':
      return slapacl(question, config);
    case 'bind':
      return line('ldapwhoami', bindFlags(question.entry, { ...connection, realDn: undefined }));
    case 'compare':
      return line(
        'ldapcompare',
        bindFlags(question.as, connection),
        question.entry,
        assertion(question.attribute, question.value),
      );
    case 'search':
      return ldapsearch(question);
    case 'limits':
      return ldapsearch({
        ...question,
        kind: 'search',
        scope: 'sub',
        filter: '(objectClass=*)',
        attributes: ['1.1'],
      });
    case 'change': {
      // Without a changetype, ldapmodify needs -a to read the record as an add.
      const isBareAdd = !/^(changetype|add|delete|replace|increment) *:/im.test(question.ldif);
      const modify = line('ldapmodify', isBareAdd && '-a', bindFlags(question.as, connection), [
        '-e',
        '!noop',
      ]);
      return `${NO_OP_WARNING}\n${line('printf', '%s\\n', maskTypedSecrets(question.ldif).trimEnd().split(/\r?\n/))} | ${modify}`;
    }
    case 'password':
      return line(
        'ldappasswd',
        bindFlags(question.as, connection),
        question.oldPassword !== undefined && '-A',
        '-S',
        question.entry || undefined,
      );
    case 'identity':
      return saslWhoAmI(question);
    case 'proxy':
      return line('ldapwhoami', bindFlags(question.as, { ...connection, realDn: undefined }), [
        '-e',
        `!authzid=${question.to}`,
      ]);
  }
}

/** How running the command differs from asking here. */
export interface CommandNote {
  readonly text: string;
  /** Running it changes the server. */
  readonly isWarning: boolean;
}

export function commandNotes(question: Question, config: Config): CommandNote[] {
  const hasPolicy = config.databases.some(({ overlays }) => overlays.some(({ name }) => name === 'ppolicy'));
  const warnings = [
    question.kind === 'password' && 'This command really changes the password. ldappasswd has no dry run.',
    question.kind === 'bind' &&
      hasPolicy &&
      'This is a real login: a wrong password counts towards a lockout, and an expired one uses up a grace login.',
  ];
  const remarks = [
    question.kind === 'change' &&
      holdsStandIns(maskTypedSecrets(question.ldif)) &&
      'The command has a placeholder for the password. Put the real one in its place.',
    question.at !== undefined && 'A server answers for the present, not for the time given.',
  ];
  return [...warnings, ...remarks]
    .filter((text) => typeof text === 'string')
    .map((text) => ({ text, isWarning: warnings.includes(text) }));
}
