import { createHash } from 'node:crypto';
import * as z from 'zod';
import { MAX_TRAFFIC_BYTES } from '@/lib/traffic/limits';
import { MAX_CONFIG_BYTES, MAX_DATASET_BYTES, pathProblem, tooLarge } from '@/lib/workspace/limits';
import { fileProblem } from '@/lib/workspace/read-file';
import { ServiceError } from '../errors';
import { validate } from '../validate';
import {
  ARCHIVE_FORMAT,
  ARCHIVE_VERSIONS,
  archiveLine,
  type ArchiveLine,
} from '../workspaces/archive-format';
import { archiveValues } from './archive-lines';

export interface Archive {
  name: string;
  readonly contents: Map<string, Uint8Array<ArrayBuffer>>;
  readonly revisions: ArchiveLine<'revision'>[];
  dataset?: ArchiveLine<'dataset'> & { bytes: Uint8Array };
  /** The digest as JSON, not yet checked. */
  traffic?: Uint8Array;
}

const NOT_AN_ARCHIVE = 'This is not an exported workspace. To open a slapd.conf, choose New workspace.';
const header = z.object({ format: z.literal(ARCHIVE_FORMAT), version: z.int() });

function refuse(message: string, code: ServiceError['code'] = 'invalid'): never {
  throw new ServiceError(code, message);
}

function checkRevision({ number, files, mainPath }: ArchiveLine<'revision'>, archive: Archive): void {
  if (number !== archive.revisions.length + 1) refuse(`Revision ${archive.revisions.length + 1} is missing.`);
  const paths = new Set(files.map(({ path }) => path));
  if (!paths.has(mainPath)) refuse(`The main file, ${mainPath}, is not among the files.`);
  if (paths.size < files.length) refuse('Two files have the same path.');
  let size = 0;
  for (const { path, hash } of files) {
    const problem = pathProblem(path);
    if (problem) refuse(problem);
    size += archive.contents.get(hash)?.length ?? refuse(`The content of ${path} is missing.`);
  }
  if (size > MAX_CONFIG_BYTES) refuse(tooLarge(`Revision ${number}`, MAX_CONFIG_BYTES), 'too-large');
}

function contentOf({ hash, base64 }: ArchiveLine<'content'>): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(Buffer.from(base64, 'base64'));
  if (createHash('sha256').update(bytes).digest('hex') !== hash)
    refuse('A file does not match its checksum.');
  const problem = fileProblem('A file', bytes);
  return problem ? refuse(problem, bytes.length > MAX_CONFIG_BYTES ? 'too-large' : 'invalid') : bytes;
}

/** A file that takes several lines. */
class Parts {
  private readonly parts: Buffer[] = [];
  size = 0;

  constructor(
    private readonly what: string,
    private readonly limit: number,
  ) {}

  add(base64: string): void {
    const part = Buffer.from(base64, 'base64');
    this.size += part.length;
    if (this.size > this.limit) refuse(tooLarge(this.what, this.limit), 'too-large');
    this.parts.push(part);
  }

  joined(): Uint8Array {
    return Buffer.concat(this.parts);
  }
}

async function readLines(values: AsyncIterable<unknown>): Promise<Archive> {
  const archive: Archive = { name: 'Imported', contents: new Map(), revisions: [] };
  let dataset: ArchiveLine<'dataset'> | undefined;
  const datasetParts = new Parts('The dataset', MAX_DATASET_BYTES);
  const trafficParts = new Parts('The traffic', MAX_TRAFFIC_BYTES);
  let number = 1;
  for await (const value of values) {
    number++;
    try {
      const line = validate(archiveLine, value ?? refuse('It is not valid JSON.'));
      if (line.kind === 'workspace') archive.name = line.name;
      else if (line.kind === 'content') archive.contents.set(line.hash, contentOf(line));
      else if (line.kind === 'dataset') dataset = line;
      else if (line.kind === 'dataset-part') datasetParts.add(line.base64);
      else if (line.kind === 'traffic-part') trafficParts.add(line.base64);
      else if (line.kind === 'revision') {
        checkRevision(line, archive);
        archive.revisions.push(line);
      } else if (archive.revisions.length === 0) refuse('The workspace has no revision.');
      else
        return {
          ...archive,
          dataset: dataset && { ...dataset, bytes: datasetParts.joined() },
          traffic: trafficParts.size > 0 ? trafficParts.joined() : undefined,
        };
    } catch (error) {
      if (!(error instanceof ServiceError)) throw error;
      refuse(`Line ${number} of the exported workspace: ${error.message}`, error.code);
    }
  }
  return refuse('The file is cut short. Export the workspace again.');
}

export async function readArchive(
  bytes: Uint8Array,
): Promise<Archive | { problem: string; code: ServiceError['code'] }> {
  try {
    const values = archiveValues(bytes);
    const { version } = header.safeParse((await values.next()).value).data ?? refuse(NOT_AN_ARCHIVE);
    if (version > ARCHIVE_VERSIONS.withTraffic)
      refuse('A newer release of slapd-console exported this. Upgrade to import it.');
    return await readLines(values);
  } catch (error) {
    if (error instanceof ServiceError) return { problem: error.message, code: error.code };
    throw error;
  }
}
