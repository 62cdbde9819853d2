import { gzipSync } from 'node:zlib';
import { MASKED_NOTICE } from '@/lib/config/stand-ins';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import type { Schema } from '@/lib/ldap/schema/schema';
import { loadSnapshot } from '@/lib/workspace/load-snapshot';
import type { Snapshot } from '@/lib/workspace/snapshot';

export const FAST_GZIP = { level: 3 };

interface DatasetInput {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly snapshot: Snapshot;
}

type PreparedDataset = { problem: string } | { entryCount: number; warning?: string; gzipped: Uint8Array };

/** Reads the file exactly as the browser will, so that what is accepted here also opens there. */
function checkEntries(
  name: string,
  text: string,
  schema: Schema,
): { problem: string } | { entryCount: number } {
  const { dataset, problems } = loadDataset(text, schema);
  const [first, ...others] = problems.filter(({ severity }) => severity === 'error');
  if (first) {
    const more = others.length > 0 ? ` The next problem is on line ${others[0]?.line}.` : '';
    return { problem: `${name}, line ${first.line}: ${first.message}${more}` };
  }
  if (dataset.size === 0)
    return { problem: `${name} holds no entries. Export them with slapcat or ldapsearch.` };
  return { entryCount: dataset.size };
}

export function prepareDataset({ name, bytes, snapshot }: DatasetInput): PreparedDataset {
  const decoded = decodeLdif(bytes);
  if (!decoded.ok) return { problem: `${name}: ${decoded.error.message}` };
  const { text, warning } = decoded.value;
  if (text.startsWith(MASKED_NOTICE))
    return { problem: `${name} is a viewer's masked copy, which has no passwords. Upload the original.` };
  const { schema } = loadSnapshot(snapshot);
  const found = checkEntries(name, text, schema);
  if ('problem' in found) return found;
  return {
    ...found,
    warning: warning && `${name}, line ${warning.line}: ${warning.message}`,
    gzipped: gzipSync(bytes, FAST_GZIP),
  };
}
