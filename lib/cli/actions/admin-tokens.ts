import type { z } from 'zod';
import { createToken, listTokens, newToken, revokeToken } from '@/lib/services/auth/tokens';
import { validate } from '@/lib/services/validate';
import { CliFailure } from '../failure';
import { print, printMessage } from '../output/terminal';
import { withHostCaller, type AdminOptions } from './admin-accounts';

export function list(options: AdminOptions): Promise<void> {
  return withHostCaller(options, async (caller) => {
    for (const { name, role, expiresAt } of await listTokens(caller))
      await print(`${name}\t${role}\t${expiresAt}\n`);
  });
}

export function add(input: z.infer<typeof newToken>, options: AdminOptions): Promise<void> {
  return withHostCaller(options, async (caller) => {
    const { token, expiresAt } = await createToken(caller, validate(newToken, input));
    printMessage(`The token lasts until ${expiresAt}, and is not shown again:`);
    await print(`${token}\n`);
  });
}

export function revoke(name: string, options: AdminOptions): Promise<void> {
  return withHostCaller(options, async (caller) => {
    const token = (await listTokens(caller)).find((one) => one.name === name);
    if (!token) throw new CliFailure(`there is no token named ${name}. \`admin list-tokens\` shows them.`);
    await revokeToken(caller, token.id);
  });
}
