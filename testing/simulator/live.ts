// Puts the simulator's questions to a running slapd, through OpenLDAP's own client programs.
import type { JsonValue } from '@/lib/ldap/json-value';
import { parseLdif } from '@/lib/ldap/ldif/read';
import { toBase64 } from '@/lib/ldap/value';
import type { Answer, AnswerEntry } from '@/lib/simulator/answers';
import type { ConnectionInput, Question } from '@/lib/simulator/questions';
import { type ProcessResult, run } from '../process';
import type { RunningSlapd, SlapdFolder } from '../slapd';
import { PASSWORD } from './company';

/** The exit status of a change that the no-op control kept from being made: 16654, cut to a byte. */
const WOULD_SUCCEED = 14;
const AUTHORIZATION_DENIED = 123;

export type Verdict = Readonly<Record<string, unknown>>;

export async function withSlapd<T>(
  folder: SlapdFolder,
  config: string,
  use: (server: RunningSlapd) => Promise<T>,
): Promise<T> {
  folder.writeConfig(config);
  const server = await folder.start();
  try {
    return await use(server);
  } finally {
    await server.stop();
  }
}

/** How a client exits when its server is gone, or goes during the request. */
const SERVER_GONE: readonly unknown[] = [255, 254];

type Ask = (question: Question) => Promise<{ verdict: Verdict; connection: ConnectionInput }>;

/**
 * Restarts slapd and asks again if it has died: some rules leave it with an open transaction, on which a later
 * request aborts it.
 */
export async function withRestartingServer(
  folder: SlapdFolder,
  config: string,
  overSocket: boolean,
  use: (ask: Ask) => Promise<void>,
): Promise<void> {
  folder.writeConfig(config);
  let server = await folder.start();
  const ask: Ask = async (question) => {
    const connection = connectionTo(server, overSocket);
    return { verdict: await askSlapd(server, { ...question, connection }), connection };
  };
  try {
    await use(async (question) => {
      const answer = await ask(question);
      if (!SERVER_GONE.includes(answer.verdict.result)) return answer;
      await server.stop();
      server = await folder.start();
      return ask(question);
    });
  } finally {
    await server.stop();
  }
}

function connectionTo(server: RunningSlapd, overSocket: boolean): ConnectionInput {
  const path = `PATH=${server.socketPath}`;
  return overSocket
    ? { peername: path, sockname: path, sockurl: server.ldapiUrl, ssf: 71, transport_ssf: 71 }
    : { sockname: `IP=127.0.0.1:${server.port}`, sockurl: server.url };
}

function entriesOf(ldif: string): AnswerEntry[] {
  return parseLdif(ldif).records.map(({ dn, lines }) => {
    const attributes: Record<string, JsonValue[]> = {};
    for (const { name, value } of lines)
      (attributes[name] ??= []).push(typeof value === 'string' ? value : { base64: toBase64(value) });
    return { dn, attributes };
  });
}

export async function askSlapd(server: RunningSlapd, question: Question): Promise<Verdict> {
  const url = question.connection?.sockurl ?? server.url;
  const client = (
    tool: string,
    as: string | undefined,
    args: readonly string[],
    input?: string,
  ): Promise<ProcessResult> =>
    run(tool, ['-x', '-H', url, ...(as ? ['-D', as, '-w', PASSWORD] : []), ...args], {
      input,
      env: { LDAPNOINIT: '1' },
    });
  switch (question.kind) {
    case 'bind':
      // With nothing to change, ldapmodify only binds.
      return { result: (await client('ldapmodify', question.entry, [], '')).status };
    case 'compare':
      return {
        result: (
          await client('ldapcompare', question.as, [
            question.entry,
            `${question.attribute}:${question.value as string}`,
          ])
        ).status,
      };
    case 'change': {
      const { status } = await client('ldapmodify', question.as, ['-e', '!noop'], question.ldif);
      return { result: status === WOULD_SUCCEED ? 0 : status };
    }
    case 'search': {
      const {
        base,
        scope = 'sub',
        filter = '(objectClass=*)',
        attributes = [],
        sizeLimit = 0,
        pageSize,
        deref = 'never',
      } = question;
      const paging = pageSize ? ['-E', `!pr=${pageSize}/noprompt`] : [];
      const { status, stdout } = await client('ldapsearch', question.as, [
        '-LLL',
        '-b',
        base,
        '-s',
        scope,
        '-a',
        deref,
        '-z',
        String(sizeLimit),
        ...paging,
        filter,
        ...attributes,
      ]);
      return { result: status, entries: entriesOf(stdout) };
    }
    case 'proxy': {
      const { status, stdout, stderr } = await client('ldapwhoami', question.as, [
        '-e',
        `!authzid=${question.to}`,
      ]);
      if (status === 0) return { allowed: true, dn: stdout.trim().replace(/^dn:|^anonymous$/, '') };
      if (!`${stdout}${stderr}`.includes(`(${AUTHORIZATION_DENIED})`))
        throw new Error(`ldapwhoami failed: ${stderr}`);
      return { allowed: false };
    }
    default:
      throw new Error(`slapd cannot be asked a question of kind ${question.kind}.`);
  }
}

/** The part of an answer that slapd gives too. The order of entries and attributes is no part of it. */
export function comparable(answer: Answer | Verdict): string {
  const { result, allowed, dn, entries, undetermined } = answer as Verdict & {
    entries?: readonly AnswerEntry[];
  };
  const lines = entries?.flatMap((entry) => [
    entry.dn,
    ...Object.entries(entry.attributes).flatMap(([name, values]) =>
      values.map((value) => `${entry.dn} ${name}: ${JSON.stringify(value)}`),
    ),
  ]);
  return [
    JSON.stringify({ result, allowed, dn: allowed === false ? undefined : dn, undetermined }),
    ...(lines ?? []).sort(),
  ].join('\n');
}
