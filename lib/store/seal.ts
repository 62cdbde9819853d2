import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Encrypts text for the store. A sealed text opens only for the `owner` that it was sealed for. */
export interface Sealer {
  seal(text: string, owner: string): string;
  /** Decrypts a sealed text. Undefined if the key file or the owner differs, or the text was changed. */
  open(sealed: string, owner: string): string | undefined;
  /** A hash in hex that nobody can compute without the key file. */
  digest(text: string): string;
}

export function createSealer(secretKey: string): Sealer {
  const key = Buffer.from(hkdfSync('sha256', secretKey, '', 'slapd-console saved binds', 32));
  const digestKey = Buffer.from(hkdfSync('sha256', secretKey, '', 'slapd-console digests', 32));
  return {
    digest: (text) => createHmac('sha256', digestKey).update(text).digest('hex'),
    seal(text, owner) {
      const nonce = randomBytes(NONCE_BYTES);
      const cipher = createCipheriv(CIPHER, key, nonce).setAAD(Buffer.from(owner));
      const parts = [nonce, cipher.update(text, 'utf8'), cipher.final(), cipher.getAuthTag()];
      return Buffer.concat(parts).toString('base64');
    },
    open(sealed, owner) {
      const bytes = Buffer.from(sealed, 'base64');
      try {
        const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, NONCE_BYTES));
        decipher.setAAD(Buffer.from(owner)).setAuthTag(bytes.subarray(-TAG_BYTES));
        const text = decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES));
        return Buffer.concat([text, decipher.final()]).toString();
      } catch {
        return undefined;
      }
    },
  };
}
