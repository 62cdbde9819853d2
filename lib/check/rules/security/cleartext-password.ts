import { defineLint } from '../../lint';
import { rootPasswords } from './root-passwords';

export const cleartextPassword = defineLint({
  code: 'cleartext-password',
  topic: 'operation',
  title: 'A rootpw that is not hashed',
  reason: '`rootpw` holds the password itself. Use a hash from `slappasswd` or from the editor.',
  check: ({ config }) =>
    rootPasswords(config)
      .filter(({ scheme }) => !scheme)
      .map(({ span }) => ({
        span,
        message: 'Whoever can read this file has the password. Put a hash from slappasswd here.',
      })),
});
