// Puts questions to a slapd, and gives lines that two servers can be compared by.
import { Connection } from '@/lib/slapd/connection/connection';
import { LdapError } from '@/lib/slapd/connection/errors';
import type { Bind, SearchRequest } from '@/lib/slapd/connection/types';
import type { RunningSlapd } from '../slapd';

type Question = (connection: Connection) => Promise<unknown>;
export type Questions = Readonly<Record<string, Question>>;

/** These differ from one server to the next, so only their presence counts. */
const UNIQUE = /^(entryUUID|entryCSN|contextCSN|\w+Timestamp|pwd\w+Time|pwdLastSuccess|entryTtl)$/;

export async function entriesFound(connection: Connection, request: SearchRequest): Promise<unknown> {
  const { entries, result } = await connection.search(request);
  return [
    result.code,
    entries.map(({ dn, attributes }) => [
      dn,
      attributes.map(({ name, values }) => `${name}: ${UNIQUE.test(name) ? '' : values.join('|')}`).sort(),
    ]),
  ];
}

export function searching(
  base: string,
  filter?: string,
  attributes = ['*'],
  scope: 'base' | 'sub' = 'sub',
): Question {
  return (connection) => entriesFound(connection, { base, scope, filter, attributes });
}

export function adding(dn: string, values: Record<string, string>): Question {
  const attributes = Object.entries(values).map(([attribute, value]) => ({ attribute, values: [value] }));
  return async (connection) => (await connection.write({ kind: 'add', dn, attributes })).code;
}

export function deleting(dn: string): Question {
  return async (connection) => (await connection.write({ kind: 'delete', dn })).code;
}

/** Only the code and message: a referral would name the server's own folder or port, which differ between servers. */
const described = (error: unknown): string =>
  error instanceof LdapError ? `${error.code} ${error.result.diagnostic}` : String(error);

export async function answersTo(slapd: RunningSlapd, bind: Bind, questions: Questions): Promise<string[]> {
  const who = bind.kind === 'simple' ? bind.dn : bind.kind;
  let connection: Connection;
  try {
    connection = await Connection.open({ url: bind.kind === 'external' ? slapd.ldapiUrl : slapd.url }, bind);
  } catch (error) {
    return [`${who} binds: ${String(error).replace(String(slapd.port), 'PORT')}`];
  }
  const lines: string[] = [];
  for (const [name, ask] of Object.entries(questions))
    lines.push(`${who} ${name}: ${JSON.stringify(await ask(connection).catch(described))}`);
  connection.close();
  return lines;
}

/** The distinct answers to one read on many connections at once, which reaches several of slapd's threads. */
export async function answersInParallel(
  slapd: RunningSlapd,
  bind: Bind,
  bases: readonly string[],
): Promise<string[]> {
  const questions = Object.fromEntries(
    bases.map((base) => [`in parallel ${base}`, searching(base, undefined, ['1.1'], 'base')]),
  );
  const all = await Promise.all(Array.from({ length: 6 }, () => answersTo(slapd, bind, questions)));
  return [...new Set(all.flat())];
}
