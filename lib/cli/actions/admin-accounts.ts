import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import * as accounts from '@/lib/services/auth/accounts';
import { hostCaller, type Caller } from '@/lib/services/auth/caller';
import { listTokens } from '@/lib/services/auth/tokens';
import { createContext } from '@/lib/services/context';
import { ServiceError } from '@/lib/services/errors';
import { validate } from '@/lib/services/validate';
import type { Role } from '@/lib/workspace/roles';
import { CliFailure, EXIT_NO } from '../failure';
import { print, printable, printMessage } from '../output/terminal';

export interface AdminOptions {
  readonly dataDir: string;
  readonly passwordFile?: string;
}

/** Opens the store and runs `act` with the rights of the console's host, without a sign-in. */
export async function withHostCaller(
  { dataDir }: AdminOptions,
  act: (caller: Caller) => Promise<void>,
): Promise<void> {
  const context = await createContext(resolve(dataDir));
  try {
    await act(hostCaller(context));
  } catch (error) {
    if (!(error instanceof ServiceError && error.code === 'conflict')) throw error;
    printMessage(`slapd-console: ${printable(error.message)}`);
    process.exitCode = EXIT_NO;
  } finally {
    await context.db.$disconnect();
  }
}

async function idOf(caller: Caller, username: string): Promise<string> {
  const account = (await accounts.listAccounts(caller)).find(
    (one) => one.username === username.toLowerCase(),
  );
  if (!account) throw new CliFailure(`there is no account named ${username}. \`admin list\` shows them.`);
  return account.id;
}

/** A password is never an argument: other users of the machine could read it there. */
async function withPassword(
  { passwordFile }: AdminOptions,
  use: (password: string) => Promise<unknown>,
): Promise<void> {
  if (passwordFile === undefined) {
    const password = randomBytes(15).toString('base64url');
    await use(password);
    printMessage('The new password is:');
    await print(`${password}\n`);
  } else {
    const content = await (passwordFile === '-' ? text(process.stdin) : readFile(passwordFile, 'utf8'));
    await use(validate(accounts.newPassword, content.replace(/\r?\n$/, '')));
  }
}

export function list(options: AdminOptions): Promise<void> {
  return withHostCaller(options, async (caller) => {
    for (const { username, role } of await accounts.listAccounts(caller))
      await print(`${username}\t${role}\n`);
  });
}

export function add(username: string, role: Role, options: AdminOptions): Promise<void> {
  return withHostCaller(options, (caller) =>
    withPassword(options, (password) =>
      accounts.createAccount(caller, validate(accounts.newAccount, { username, role, password })),
    ),
  );
}

export function reset(username: string, options: AdminOptions): Promise<void> {
  return withHostCaller(options, async (caller) => {
    const id = await idOf(caller, username);
    await withPassword(options, (password) => accounts.resetPassword(caller, id, password));
  });
}

/** Tokens follow their owner's account, and a script that stops working would not say why. */
async function reportingTokens(caller: Caller, change: () => Promise<unknown>): Promise<void> {
  const before = await listTokens(caller);
  await change();
  const after = await listTokens(caller);
  for (const { id, name, role } of before) {
    const now = after.find((token) => token.id === id)?.role;
    if (now !== role)
      printMessage(printable(`The API token ${name} ${now ? `now has the role ${now}` : 'has ended'}.`));
  }
}

export function changeRole(username: string, role: Role, options: AdminOptions): Promise<void> {
  return withHostCaller(options, async (caller) => {
    const id = await idOf(caller, username);
    await reportingTokens(caller, () => accounts.setRole(caller, id, role));
  });
}

export function remove(username: string, options: AdminOptions): Promise<void> {
  return withHostCaller(options, async (caller) => {
    const id = await idOf(caller, username);
    await reportingTokens(caller, () => accounts.deleteAccount(caller, id));
  });
}
