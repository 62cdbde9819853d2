import { prismaAdapter } from 'better-auth/adapters/prisma';
import { betterAuth } from 'better-auth/minimal';
import { username } from 'better-auth/plugins/username';
import { createHash } from 'node:crypto';
import type { Store } from '@/lib/store/store';

const SESSION_SECONDS = 7 * 24 * 60 * 60;

export type Auth = ReturnType<typeof createAuth>;

/**
 * better-auth hashes passwords and keeps sessions. Its own HTTP routes are not mounted: each would be a way
 * past our role checks and audit log.
 */
// eslint-disable-next-line @typescript-eslint/explicit-module-boundary-types -- the type follows from the options
export function createAuth({ db, secretKey }: Store, publicUrl?: URL) {
  // Cookies ignore the port, so two consoles on one host need different names.
  const installation = createHash('sha256').update(secretKey).digest('hex').slice(0, 8);
  return betterAuth({
    secret: secretKey,
    baseURL: publicUrl?.origin ?? 'http://localhost',
    database: prismaAdapter(db, { provider: 'sqlite' }),
    emailAndPassword: { enabled: true, disableSignUp: true },
    user: { additionalFields: { role: { type: 'string', input: false } } },
    session: { expiresIn: SESSION_SECONDS, disableSessionRefresh: true },
    // accounts.ts decides what a username may be.
    plugins: [username({ minUsernameLength: 1, maxUsernameLength: 255, usernameValidator: () => true })],
    advanced: {
      cookiePrefix: `slapd-console-${installation}`,
      useSecureCookies: publicUrl?.protocol === 'https:',
      ipAddress: { disableIpTracking: true },
    },
    logger: { disabled: true },
    telemetry: { enabled: false },
  });
}
