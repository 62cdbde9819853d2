import { toast } from 'sonner';
import type { UploadedDataset } from '@/lib/services/workspaces/datasets';
import { MAX_DATASET_BYTES, tooLarge } from '@/lib/workspace/limits';
import { apiPath, withQuery } from '@/components/paths';
import { errorFromResponse, unreachable } from './request';

interface UploadOptions {
  /** From 0 to 1. At 1 the server is checking the file. */
  readonly onProgress?: (sent: number) => void;
  readonly signal?: AbortSignal;
}

/** Uses XMLHttpRequest because `fetch` cannot tell how much of a body it has sent. */
export function uploadDataset(workspaceId: string, file: File, options: UploadOptions = {}): Promise<void> {
  if (file.size > MAX_DATASET_BYTES) return Promise.reject(new Error(tooLarge(file.name, MAX_DATASET_BYTES)));
  return new Promise((resolve, reject) => {
    const upload = new XMLHttpRequest();
    upload.open('PUT', withQuery(apiPath('workspaces', workspaceId, 'dataset'), { name: file.name }));
    upload.upload.onprogress = ({ loaded, total }) => options.onProgress?.(loaded / total);
    upload.onload = () => {
      if (upload.status !== 200) return reject(errorFromResponse(upload.status, upload.responseText));
      const { warning } = JSON.parse(upload.responseText) as UploadedDataset;
      if (warning) toast.warning(warning, { duration: Infinity, closeButton: true });
      resolve();
    };
    upload.onerror = () => reject(unreachable());
    upload.onabort = () => reject(new Error('The upload was cancelled.'));
    options.signal?.addEventListener('abort', () => upload.abort());
    upload.send(file);
  });
}
