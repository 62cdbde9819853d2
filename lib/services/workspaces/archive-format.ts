// An exported workspace: gzipped JSON Lines. Each later release must read every version of it.
import * as z from 'zod';
import { RELEASES } from '@/lib/config/release';
import { RevisionOrigin } from '@/lib/store/generated/enums';
import { MAX_CONFIG_FILES } from '@/lib/workspace/limits';
import { shortText } from '../validate';

export const ARCHIVE_FORMAT = 'slapd-console workspace';
/** An archive gets the lowest version that can hold it, so that an earlier release imports all that it can. */
export const ARCHIVE_VERSIONS = { first: 1, withTraffic: 2 } as const;

const hash = z.string().regex(/^[0-9a-f]{64}$/);

export const archiveLine = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('workspace'), name: shortText('name', 100) }),
  z.object({ kind: z.literal('content'), hash, base64: z.string() }),
  z.object({
    kind: z.literal('revision'),
    number: z.int().positive(),
    origin: z.enum(RevisionOrigin),
    message: z.string().max(10_000),
    author: z.string().max(200),
    createdAt: z.iso.datetime(),
    mainPath: z.string(),
    release: z.enum(RELEASES),
    files: z.array(z.object({ path: z.string(), hash })).max(MAX_CONFIG_FILES),
  }),
  z.object({
    kind: z.literal('dataset'),
    name: shortText('file name', 255),
    seed: z.boolean().optional(),
    snapshot: z
      .object({
        takenAt: z.iso.datetime(),
        takenAs: z.string(),
        complete: z.boolean(),
        gaps: z.array(z.string()),
      })
      .optional(),
  }),
  z.object({ kind: z.literal('dataset-part'), base64: z.string() }),
  z.object({ kind: z.literal('traffic-part'), base64: z.string() }),
  // The last line, which shows that the download is complete.
  z.object({ kind: z.literal('end') }),
]);

export type ArchiveLine<Kind = string> = z.infer<typeof archiveLine> & { kind: Kind };
