// Plans between two texts, made on the model alone. No schema is included, so that each plan is quick.
import { loadConfigFromText } from '@/lib/config/load';
import type { Release } from '@/lib/config/release';
import { fromConfig } from '@/lib/plan/model/server-config';
import { planConfig } from '@/lib/plan/plan';
import type { Plan, ServerConfig, Session, Write } from '@/lib/plan/types';

export const MAIN_DN = 'olcDatabase={1}mdb,cn=config';

/** The lines that each part of a text gets beyond what it needs. */
export interface TextParts {
  readonly global?: string;
  readonly config?: string;
  /** Databases before the main one. */
  readonly before?: string;
  readonly main?: string;
  readonly after?: string;
}

export interface ModelOptions {
  readonly release?: Release;
  readonly session?: Session;
}

export function mdb(name: string, lines = ''): string {
  return `database mdb\nsuffix cn=${name}\ndirectory /data/${name}\n${lines}`;
}

export function textWith({ global, config, before, main = '', after }: TextParts = {}): string {
  const parts = [global, 'database config', config, before, mdb('main', `rootdn cn=main\n${main}`), after];
  return `${parts.filter(Boolean).join('\n').trimEnd()}\n`;
}

/** The cn=config that a text stands for. */
export function serverWith(parts: TextParts | string = {}, release: Release = '2.6'): ServerConfig {
  return fromConfig(loadConfigFromText(typeof parts === 'string' ? parts : textWith(parts), release)).server;
}

/** The same server, with more or other attributes in one entry. */
export function withAttributes(
  server: ServerConfig,
  dn: string,
  more: ServerConfig['entries'][number]['attributes'],
): ServerConfig {
  const entries = server.entries.map((entry) =>
    entry.dn === dn ? { dn, attributes: { ...entry.attributes, ...more } } : entry,
  );
  return { ...server, entries };
}

export function planBetween(
  from: TextParts | ServerConfig,
  to: TextParts | string,
  { release, session }: ModelOptions = {},
): Plan {
  const server = 'entries' in from ? from : serverWith(from, release);
  const text = typeof to === 'string' ? to : textWith(to);
  return planConfig(server, loadConfigFromText(text, server.release), session);
}

/** A line for each change of a modify, or one line for any other write. */
export function linesOfWrite(write: Write): string[] {
  if (write.kind === 'rename') return [`rename ${write.dn} to ${write.newRdn}`];
  if (write.kind !== 'modify') return [`${write.kind} ${write.dn}`];
  return write.changes.map(({ operation, attribute, values }) =>
    `${operation} ${attribute}: ${values.map((value) => (typeof value === 'string' ? value : value.base64)).join(' | ')}`.trim(),
  );
}

/** The lines of each step. A plan with refusals is an error, so that no test passes on one by mistake. */
export function stepLines({ steps, refusals }: Plan): string[][] {
  if (refusals[0]) throw new Error(refusals[0].message);
  return steps.map(({ write }) => linesOfWrite(write));
}

export function summariesOf({ steps }: Plan): string[] {
  return steps.map(({ summary }) => summary);
}
