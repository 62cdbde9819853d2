// Schemas of the answers that describe accounts under the ppolicy overlay.
import * as z from 'zod';
import type { PolicyAccount } from '@/lib/slapd/password-policy/accounts';
import type { BlockedAccounts } from '@/lib/slapd/password-policy/blocked-accounts';
import { cutOffSchema } from './directory';
import { schemaFor } from './schema-for';

const rules = z
  .object({
    maxAge: z.number(),
    maxIdle: z.number(),
    minLength: z.number(),
    inHistory: z.number(),
    graceLogins: z.number(),
    graceExpiry: z.number(),
    locksOut: z.boolean(),
    maxFailure: z.number(),
    lockoutDuration: z.number(),
    mustChange: z.boolean(),
  })
  .describe('Times are in seconds, and 0 turns a rule off.');

const lock = z.object({
  cause: z.enum(['lockout', 'delay', 'not-started', 'ended', 'idle', 'undetermined']),
  until: z.string().optional(),
});

export const policyAccountSchema = schemaFor<PolicyAccount>('PolicyAccount')(
  z.object({
    dn: z.string(),
    policy: z.object({
      source: z.enum(['entry', 'default', 'none', 'unknown']),
      dn: z.string().optional(),
      rules: rules.optional(),
    }),
    state: z.object({
      lock: lock.optional(),
      hasLockMark: z.boolean(),
      changedAt: z.string().optional(),
      expiresAt: z.string().optional(),
      isExpired: z.boolean(),
      graceLoginsLeft: z.number(),
      failures: z.int(),
      isReset: z.boolean(),
    }),
  }),
);

export const blockedAccountsSchema = schemaFor<BlockedAccounts>('BlockedAccounts')(
  z.object({
    accounts: z.array(policyAccountSchema),
    undeterminedCount: z.int().describe('Accounts that may have expired under a policy that cannot be read.'),
    hasMoreUndetermined: z.boolean().optional().describe('A limit stopped their counting.'),
    cutOff: cutOffSchema.optional(),
  }),
);
