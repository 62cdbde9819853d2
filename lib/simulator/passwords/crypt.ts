// {CRYPT}, which slapd hands to its host's crypt(3).
import { lastSetting } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import { toByteString } from '@/lib/ldap/value';
import { Unknown } from '../truth';
import { CRYPT_METHODS, type CryptMethod, DEPENDS_ON_HOST } from './crypt-methods';
import { randomCryptSalt } from './encoding';
import { type Scheme, malformed } from './scheme';

/** slapd draws this many characters, and cuts the formatted setting to as many. */
const SETTING_LENGTH = 31;
// libxcrypt refuses longer passwords, and these characters in a salt. Other libraries take them.
const MAX_PASSWORD_LENGTH = 511;
const DISPUTED_CHARACTER = /[^"-~]|[*:;\\]/;
/** `$name$` or `$name,`, or the extended DES of BSD. */
const OTHER_METHOD = /^\$[\w-]+[$,]|^_[./\dA-Za-z]{19}$/;

function methodOf(setting: string): CryptMethod | undefined {
  return CRYPT_METHODS.find(({ prefix }) => prefix.test(setting));
}

function crypt(password: Uint8Array, setting: string): string | Unknown {
  const isDisputed = password.length > MAX_PASSWORD_LENGTH || DISPUTED_CHARACTER.test(setting);
  return (isDisputed ? undefined : methodOf(setting))?.crypt(password, setting) ?? DEPENDS_ON_HOST;
}

function newSetting(config: Config): string | Unknown {
  const format = toByteString(lastSetting(config.global, 'password-crypt-salt-format')?.value ?? '%s');
  if (!/^[^%]*(?:%(?:\.\d+)?s[^%]*)?$/.test(format))
    return new Unknown('password-crypt-salt-format is simulated only with one %s or %.Ns.');
  const salt = randomCryptSalt(SETTING_LENGTH);
  return format
    .replace(/%(?:\.(\d+))?s/, (_, length?: string) => salt.slice(0, Number(length ?? SETTING_LENGTH)))
    .slice(0, SETTING_LENGTH);
}

export const cryptScheme: Scheme = {
  read(hash, name) {
    if (/^[!*]/.test(hash)) return `The stored ${name} password is disabled, so no password matches it.`;
    if (hash.includes('\0')) return malformed(name);
    const method = methodOf(hash);
    if (!method) return OTHER_METHOD.test(hash) ? DEPENDS_ON_HOST : malformed(name);
    if (!method.shape.test(hash)) return malformed(name);
    if (DISPUTED_CHARACTER.test(hash)) return DEPENDS_ON_HOST;
    return (password) => {
      if (password.includes(0)) return false;
      const computed = crypt(password, hash);
      return computed instanceof Unknown ? computed : computed === hash;
    };
  },
  make(password, config) {
    if (password.includes(0)) return undefined;
    const setting = newSetting(config);
    return setting instanceof Unknown ? setting : crypt(password, setting);
  },
};
