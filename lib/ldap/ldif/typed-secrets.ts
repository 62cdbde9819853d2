// The passwords in a change record that somebody types, which must stay out of URLs, pins and commands.
import { distance } from 'fastest-levenshtein';
import { isSecretName, maskSecretValues } from '../secret-values';

const MAX_TYPOS = 2;
const STAND_IN_VALUE = /(?<=: )(?:\{MASKED\}|(\{[\w-]+\}))hidden-(\d+)(?=\r?$)/gm;

export function mayBeSecret(name: string): boolean {
  return isSecretName(name) || distance(name.toLowerCase(), 'userpassword') <= MAX_TYPOS;
}

/** Each secret becomes a stand-in, also under a misspelt name. Comments go, since they may hold one too. */
export function maskTypedSecrets(ldif: string): string {
  return maskSecretValues(ldif, mayBeSecret).replace(/^#(?:\r?\n|$)/gm, '');
}

export function holdsStandIns(ldif: string): boolean {
  return ldif.search(STAND_IN_VALUE) >= 0;
}

/** Puts a word in place of each secret. A hash keeps its scheme, and the values stay distinct. */
export function replaceTypedSecrets(ldif: string, word: string): string {
  return maskTypedSecrets(ldif).replace(
    STAND_IN_VALUE,
    (_, scheme: string | undefined, number: string) =>
      `${scheme ?? ''}${word}${number === '1' ? '' : number}`,
  );
}
