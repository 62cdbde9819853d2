// {ARGON2}, as the module does it when it is built with libargon2.
import { argon2d, argon2i, argon2id } from '@noble/hashes/argon2';
import { randomBytes } from '@noble/hashes/utils';
import { bareModuleName } from '@/lib/config/catalog/modules';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { parseInteger } from '@/lib/config/grammars/numbers';
import { settingsOf } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import { toByteString } from '@/lib/ldap/value';
import { Unknown } from '../truth';
import { beforeNul, bytesOf, decodeExactBase64, padBase64, toUnpaddedBase64 } from './encoding';
import { type Scheme, TOO_COSTLY, malformed } from './scheme';

/** Memory in KiB, passes and lanes. */
interface Cost {
  readonly m: number;
  readonly t: number;
  readonly p: number;
}

const VARIANTS = { argon2d, argon2i, argon2id };
type Variant = keyof typeof VARIANTS;

const HASH =
  /^\$(argon2(?:id|i|d))(?:\$v=(0|[1-9]\d*))?\$m=([1-9]\d*),t=([1-9]\d*),p=([1-9]\d*)\$([A-Za-z\d+/]+)\$([A-Za-z\d+/]+)$/;
/** KiB times passes: four passes over 64 MiB. */
const MAX_WORK = 262_144;

function isValid({ m, t, p }: Cost): boolean {
  return t >= 1 && p >= 1 && m >= 8 * p && Math.max(m, t) < 2 ** 32;
}

function isTooCostly({ m, t }: Cost): boolean {
  return m * t > MAX_WORK;
}

export function argon2Hash(variant: Variant, password: Uint8Array, cost: Cost): string {
  const salt = randomBytes(16);
  const key = VARIANTS[variant](password, salt, { ...cost, dkLen: 32 });
  return `$${variant}$v=19$m=${cost.m},t=${cost.t},p=${cost.p}$${toUnpaddedBase64(salt)}$${toUnpaddedBase64(key)}`;
}

/** The module takes `m=`, `t=` and `p=` as arguments, and reads only the first letter of each name. */
function configuredCost(config: Config, defaults: Cost): Cost | Unknown {
  const [, ...options] =
    settingsOf(config.global, 'moduleload').findLast(
      ({ directive }) => bareModuleName(directive.args[0]?.value ?? '') === 'argon2',
    )?.directive.args ?? [];
  let cost = defaults;
  for (const { value } of options) {
    const [, name, digits = ''] = /^([mtp])[^=]*=(.*)$/.exec(value) ?? [];
    const number = parseInteger(digits, true);
    if (!name || number === undefined) return new Unknown('An argument of the argon2 module cannot be read.');
    cost = { ...cost, [name]: Number(number) };
  }
  return cost;
}

export const argon2Scheme: Scheme = {
  read(hash, name) {
    const [, variant, versionText = '16', m, t, p, saltText = '', keyText = ''] =
      HASH.exec(beforeNul(hash)) ?? [];
    const cost = { m: Number(m), t: Number(t), p: Number(p) };
    const salt = decodeExactBase64(padBase64(saltText)) ?? '';
    const key = decodeExactBase64(padBase64(keyText)) ?? '';
    if (!isValid(cost) || salt.length < 8 || key.length < 4) return malformed(name);
    const version = Number(versionText);
    if (version !== 16 && version !== 19) return new Unknown(`This version of ${name} is not simulated.`);
    return (password) => {
      if (isTooCostly(cost)) return TOO_COSTLY;
      const options = { ...cost, version, dkLen: key.length };
      return toByteString(VARIANTS[variant as Variant](password, bytesOf(salt), options)) === key;
    };
  },
  make(password, config) {
    const isId = hasBehaviour(config.release, 'hashesWithArgon2id');
    const cost = configuredCost(config, isId ? { m: 7168, t: 5, p: 1 } : { m: 4096, t: 3, p: 1 });
    if (cost instanceof Unknown) return cost;
    if (!isValid(cost)) return undefined;
    if (isTooCostly(cost)) return TOO_COSTLY;
    // slapd stores its whole buffer, which has room for the longer name and a closing NUL.
    return isId
      ? `${argon2Hash('argon2id', password, cost)}\0`
      : `${argon2Hash('argon2i', password, cost)}\0\0`;
  },
};
