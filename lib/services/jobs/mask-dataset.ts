import { gunzipSync, gzipSync } from 'node:zlib';
import { MASKED_NOTICE } from '@/lib/config/stand-ins';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import { maskSecretValues, secretUnlessHarmless } from '@/lib/ldap/secret-values';
import { loadSnapshot } from '@/lib/workspace/load-snapshot';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { FAST_GZIP } from './prepare-dataset';

/** A stored dataset as viewers get it, gzipped. The configuration's schema says which attributes are harmless. */
export function maskDataset({ chunks, snapshot }: { chunks: Uint8Array[]; snapshot: Snapshot }): Uint8Array {
  const decoded = decodeLdif(gunzipSync(Buffer.concat(chunks)));
  if (!decoded.ok) throw new Error(decoded.error.message);
  const { schema } = loadSnapshot(snapshot);
  const masked = maskSecretValues(decoded.value.text, secretUnlessHarmless(schema));
  return gzipSync(`${MASKED_NOTICE}\n${masked}`, FAST_GZIP);
}
