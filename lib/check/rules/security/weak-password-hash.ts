import { replacement } from '@/lib/config/diagnostic';
import { defineLint } from '../../lint';
import { settingsNamed } from '../settings';

export const weakPasswordHash = defineLint({
  code: 'weak-password-hash',
  topic: 'operation',
  title: 'New passwords are stored weakly',
  reason: '`password-hash` stores new passwords in clear or without a salt.',
  check: ({ config }) =>
    settingsNamed(config, 'password-hash')
      .flatMap(({ directive }) => directive.args)
      .filter(({ value }) => /^\{(CLEARTEXT|MD5|SHA)\}$/i.test(value))
      .map(({ value, span }) => {
        const how = /clear/i.test(value) ? 'in clear' : 'without a salt, which makes them quick to crack';
        return {
          span,
          message: `New passwords will be stored ${how}.`,
          fixes: [replacement('Change to {SSHA}', span, '{SSHA}')],
        };
      }),
});
