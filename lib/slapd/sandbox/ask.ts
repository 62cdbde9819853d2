import { setTimeout as sleep } from 'node:timers/promises';
import { ADDRESS_FIELDS, STRENGTH_FIELDS } from '@/lib/config/grammars/access/types';
import { SandboxRefusal } from '@/lib/config/sandbox/lines';
import { parseFilter } from '@/lib/ldap/filter/filter';
import { parseChange } from '@/lib/ldap/ldif/change';
import { DEFAULT_PEERNAME } from '@/lib/simulator/connection';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { bytesOf, optionalBytes, orBadQuestion } from '@/lib/simulator/question-resolver';
import type { FullQuestion } from '@/lib/simulator/questions';
import { Connection } from '../connection/connection';
import { ConnectionError, LdapError } from '../connection/errors';
import type { SandboxFolder } from './folder';
import type { SlapdProcess } from './process';
import { errorSummary } from './program';

export type AskableQuestion = FullQuestion<'access' | 'bind' | 'compare' | 'search' | 'change' | 'password'>;
type Operation = Exclude<AskableQuestion, { kind: 'access' }>;

/** Real slapd's answer, with the same fields as the simulator's. */
export interface SlapdVerdict {
  readonly allowed?: boolean;
  readonly result?: number;
  readonly entryCount?: number;
}

async function askSlapacl(folder: SandboxFolder, question: FullQuestion<'access'>): Promise<SlapdVerdict> {
  const { as, entry, attribute, level, value, connection = {} } = question;
  if (typeof value === 'object' || JSON.stringify(question).includes('\\u0000'))
    throw new SandboxRefusal('slapacl takes text only, so it cannot be asked about this value.');
  const facts = { ...connection, peername: connection.peername ?? DEFAULT_PEERNAME };
  const login = connection.realDn ?? as;
  const { output } = await folder.tool('acl', [
    ...(entry === '' ? ['-u'] : []),
    ...(login ? ['-D', login] : []),
    ...(login === as ? [] : ['-o', `authzDN=${as}`]),
    ...[...ADDRESS_FIELDS, ...STRENGTH_FIELDS].flatMap((name) =>
      facts[name] ? ['-o', `${name}=${facts[name]}`] : [],
    ),
    ...['-b', entry, '--', `${attribute}/${level}${value === undefined ? '' : `:${value}`}`],
  ]);
  const verdict = [...output.matchAll(/: (ALLOWED|DENIED)$/gm)].at(-1)?.[1];
  if (!verdict) throw new SandboxRefusal(`slapacl gave no verdict. ${errorSummary(output)}`);
  return { allowed: verdict === 'ALLOWED' };
}

async function search(connection: Connection, question: FullQuestion<'search'>): Promise<SlapdVerdict> {
  const request = { ...question, filter: orBadQuestion('filter', parseFilter(question.filter)) };
  const pages = question.pageSize
    ? connection.pages(request, question.pageSize)
    : [connection.search(request)];
  let verdict = { result: 0, entryCount: 0 };
  for await (const { result, entries } of pages)
    verdict = { result: result.code, entryCount: verdict.entryCount + entries.length };
  return verdict;
}

async function perform(connection: Connection, question: Operation): Promise<SlapdVerdict> {
  switch (question.kind) {
    case 'bind':
      return { result: RESULT.success };
    case 'search':
      return search(connection, question);
    case 'change':
      return { result: (await connection.write(orBadQuestion('ldif', parseChange(question.ldif)))).code };
    case 'password':
      await connection.setPassword(
        question.entry || question.as,
        bytesOf(question.newPassword),
        optionalBytes(question.oldPassword),
      );
      return { result: RESULT.success };
    case 'compare': {
      const isTrue = await connection.compare(question.entry, question.attribute, bytesOf(question.value));
      return { result: isTrue ? RESULT.compareTrue : RESULT.compareFalse };
    }
  }
}

async function askServer(url: string, question: Operation, password: string): Promise<SlapdVerdict> {
  const dn = question.kind === 'bind' ? question.entry : question.as;
  const tried =
    question.kind === 'bind' && typeof question.password === 'string' ? question.password : password;
  let connection: Connection | undefined;
  try {
    connection = await Connection.open(
      { url },
      dn ? { kind: 'simple', dn, password: tried } : { kind: 'anonymous' },
    );
    return await perform(connection, question);
  } catch (error) {
    if (error instanceof LdapError) return { result: error.code };
    if (!(error instanceof ConnectionError) || !error.result) throw error;
    if (question.kind === 'bind') return { result: error.result.code };
    throw new SandboxRefusal(
      `${dn} cannot log in with a password here, so slapd cannot be asked as this identity. One check needs no login.`,
    );
  } finally {
    connection?.close();
  }
}

/** A dying slapd drops its connections a moment before its end is known. */
const CRASH_WAIT_MS = 5000;

function endsByItself({ ended }: SlapdProcess): Promise<boolean> {
  return Promise.race([ended.then(() => true), sleep(CRASH_WAIT_MS, false, { ref: false })]);
}

/** Puts a question from `sandboxQuestion` to real slapd. A change is really made, so the folder cannot be used again. */
export async function askSandbox(
  folder: SandboxFolder,
  question: AskableQuestion,
  { password, version }: { password: string; version: string },
): Promise<SlapdVerdict> {
  if (question.kind === 'access') return askSlapacl(folder, question);
  if (Object.values(question.connection ?? {}).some(Boolean))
    throw new SandboxRefusal(
      'A sandbox is reached from 127.0.0.1 without TLS. Reset the connection, or use One check, which takes any.',
    );
  const server = await folder.serve();
  try {
    return await askServer(server.url, question, password);
  } catch (error) {
    if (!(error instanceof ConnectionError && (await endsByItself(server)))) throw error;
    throw new SandboxRefusal(
      `The temporary slapd ${version} crashed on this request. A real server of that release may crash too, so do not try it on one that is in use.`,
    );
  } finally {
    await server.stop();
  }
}
