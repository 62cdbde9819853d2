import { baseName, sourceToBytes, type SourceFile } from '@/lib/config/source';

function saveAs(name: string, bytes: Uint8Array): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([new Uint8Array(bytes)], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function downloadFile(file: SourceFile): void {
  saveAs(baseName(file.path), sourceToBytes(file));
}

/** One file comes as it is, and several as a zip archive. */
export async function downloadFiles(name: string, files: readonly SourceFile[]): Promise<void> {
  if (files.length === 1) return files.forEach(downloadFile);
  const { zipSync } = await import('fflate');
  saveAs(`${name}.zip`, zipSync(Object.fromEntries(files.map((file) => [file.path, sourceToBytes(file)]))));
}
