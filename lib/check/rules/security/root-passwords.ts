import type { Config } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { settingsNamed } from '../settings';

interface RootPassword {
  readonly span: Span;
  /** Such as `{SSHA}`. It is undefined for a password in clear. */
  readonly scheme: string | undefined;
}

export function rootPasswords(config: Config): RootPassword[] {
  return settingsNamed(config, 'rootpw').flatMap(({ directive }) => {
    const [password] = directive.args;
    if (!password?.value) return [];
    const scheme = /^\{[\w-]+\}/.exec(password.value)?.[0].toUpperCase();
    return { span: password.span, scheme: scheme === '{CLEARTEXT}' ? undefined : scheme };
  });
}
