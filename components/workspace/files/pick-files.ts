import type { FileWithPath } from 'file-selector';
import type { SourceFile } from '@/lib/config/source';
import { decodeText } from '@/lib/ldap/decode';
import { MAX_CONFIG_BYTES, MAX_CONFIG_FILES, tooLarge } from '@/lib/workspace/limits';
import { fileProblem, decodeSourceFile } from '@/lib/workspace/read-file';
import { HEAD_BYTES, roleOfFile, sharedFolder } from '@/lib/workspace/uploaded-files';

export interface PickedFiles {
  readonly files: SourceFile[];
  readonly datasets: File[];
  /** One sentence for each file that was left out. */
  readonly problems: string[];
}

function pathOf(file: File & Partial<FileWithPath>): string {
  return (file.webkitRelativePath || file.relativePath || file.name).replace(/^\.?\//, '');
}

async function bytesOf(blob: Blob): Promise<Uint8Array> {
  return new Uint8Array(await blob.arrayBuffer());
}

async function sortInto(picked: PickedFiles, path: string, file: File): Promise<unknown> {
  const head = decodeText(await bytesOf(file.slice(0, HEAD_BYTES)));
  const role = roleOfFile(path, head.ok ? head.value.text : '');
  if (role === 'dataset') return picked.datasets.push(file);
  if (role === 'private key')
    return picked.problems.push(`${path} holds a private key, which the console does not need.`);
  if (file.size > MAX_CONFIG_BYTES) return picked.problems.push(tooLarge(path, MAX_CONFIG_BYTES));
  const bytes = await bytesOf(file);
  const problem = fileProblem(path, bytes);
  return problem ? picked.problems.push(problem) : picked.files.push(decodeSourceFile(path, bytes));
}

/** Sorts what the user picked or dropped. Nothing leaves the browser here. */
export async function readPickedFiles(
  chosen: readonly File[],
  folders: 'keep' | 'trim',
): Promise<PickedFiles> {
  const picked: PickedFiles = { files: [], datasets: [], problems: [] };
  const wanted = chosen.filter((file) => !/(^|\/)\.(git|svn)\//.test(pathOf(file)));
  if (wanted.length > MAX_CONFIG_FILES) {
    return {
      ...picked,
      problems: [`These are ${wanted.length} files, and a workspace has at most ${MAX_CONFIG_FILES}.`],
    };
  }
  const prefix = folders === 'trim' ? sharedFolder(wanted.map(pathOf)) : '';
  for (const file of wanted) {
    const path = pathOf(file).slice(prefix.length);
    await sortInto(picked, path, file).catch(() =>
      picked.problems.push(`${path} cannot be read. Check its permissions.`),
    );
  }
  return picked;
}
