import { createHash, randomBytes } from 'node:crypto';
import * as z from 'zod';
import type { ApiToken } from '@/lib/store/generated/client';
import { MAX_TOKEN_DAYS, ROLES, tokenRole, type Role } from '@/lib/workspace/roles';
import { timestamp, type Infer } from '../answers/schema-for';
import { audit } from '../audit/audit';
import { ServiceError } from '../errors';
import { shortText } from '../validate';
import { requireAccountManager } from './accounts';
import type { Caller, Visitor } from './caller';

/** Lets a secret scanner recognise a token. */
const PREFIX = 'slapdc_';
const DAY_MS = 24 * 60 * 60 * 1000;
const WITH_OWNER = { owner: { select: { username: true, role: true } } } as const;
const DAYS_RULE = `A token lasts 1 to ${MAX_TOKEN_DAYS} days.`;

export const newToken = z.object({
  name: shortText('name', 60),
  role: z.enum(ROLES),
  days: z.int(DAYS_RULE).min(1, DAYS_RULE).max(MAX_TOKEN_DAYS, DAYS_RULE),
});

export const tokenSummarySchema = z
  .object({
    id: z.string(),
    name: z.string(),
    role: z.enum(ROLES),
    owner: z.string().nullable(),
    expiresAt: timestamp,
    isExpired: z.boolean(),
  })
  .meta({ id: 'Token' });
export type TokenSummary = Infer<typeof tokenSummarySchema>;

export const createdTokenSchema = tokenSummarySchema
  .extend({ token: z.string() })
  .meta({ id: 'CreatedToken' });
export type CreatedToken = Infer<typeof createdTokenSchema>;

/** A token is long and random, so a slow hash would add nothing. */
function hashOf(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

function summarize(row: ApiToken & { owner: { username: string; role: Role } | null }): TokenSummary {
  const { id, name, owner, expiresAt } = row;
  const role = tokenRole(row.role, owner?.role);
  const isExpired = expiresAt.getTime() <= Date.now();
  return { id, name, role, owner: owner?.username ?? null, expiresAt: expiresAt.toISOString(), isExpired };
}

export async function identifyToken(visitor: Visitor, token: string): Promise<Caller> {
  const row = await visitor.context.db.apiToken.findUnique({
    where: { hash: hashOf(token) },
    include: WITH_OWNER,
  });
  if (!row) throw new ServiceError('unauthenticated', 'This API token is unknown. It may have been revoked.');
  const { id, name, role, isExpired, expiresAt } = summarize(row);
  if (isExpired)
    throw new ServiceError(
      'unauthenticated',
      `This API token expired at ${expiresAt}. Ask an administrator to replace ${name}.`,
    );
  return { ...visitor, isToken: true, account: { id, username: `(token ${name})`, role } };
}

export async function listTokens(caller: Caller): Promise<TokenSummary[]> {
  requireAccountManager(caller);
  const rows = await caller.context.db.apiToken.findMany({ include: WITH_OWNER, orderBy: { name: 'asc' } });
  return rows.map(summarize);
}

export async function createToken(
  caller: Caller,
  { name, role, days }: z.infer<typeof newToken>,
): Promise<CreatedToken> {
  requireAccountManager(caller);
  const token = PREFIX + randomBytes(32).toString('base64url');
  const expiresAt = new Date(Date.now() + days * DAY_MS);
  return caller.context.db.$transaction(async (tx) => {
    if (await tx.apiToken.findUnique({ where: { name } }))
      throw new ServiceError('conflict', `There is already a token named ${name}.`);
    const row = await tx.apiToken.create({
      data: { name, role, expiresAt, hash: hashOf(token), ownerId: caller.account.id || null },
      include: WITH_OWNER,
    });
    await audit(tx, caller, {
      action: 'token.create',
      target: name,
      detail: `${role}, until ${expiresAt.toISOString()}`,
    });
    return { ...summarize(row), token };
  });
}

export async function revokeToken(caller: Caller, id: string): Promise<void> {
  requireAccountManager(caller);
  await caller.context.db.$transaction(async (tx) => {
    const row = await tx.apiToken.findUnique({ where: { id } });
    if (!row) throw new ServiceError('not-found', 'There is no such token.');
    await tx.apiToken.delete({ where: { id } });
    await audit(tx, caller, { action: 'token.revoke', target: row.name });
  });
}
