import { toast } from 'sonner';
import type { DatasetSnapshot } from '@/lib/services/workspaces/workspaces';
import { MAX_DATASET_BYTES, tooLarge } from '@/lib/workspace/limits';
import { withQuery } from '@/components/paths';
import { apiUrl, callApi } from '../client';
import { errorFromResponse, unreachableError } from '../errors';
import type { AnswerOf, BodyOf } from '../route-inference';

const DATASET = '/workspaces/{workspaceId}/dataset';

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
    upload.open('PUT', apiUrl('PUT', DATASET, { params: { workspaceId }, query: { name: file.name } }));
    upload.upload.onprogress = ({ loaded, total }) => options.onProgress?.(loaded / total);
    upload.onload = () => {
      if (upload.status !== 200) return reject(errorFromResponse(upload.status, upload.responseText));
      const { warning } = JSON.parse(upload.responseText) as AnswerOf<'PUT', typeof DATASET>;
      if (warning) toast.warning(warning, { duration: Infinity, closeButton: true });
      resolve();
    };
    upload.onerror = () => reject(unreachableError());
    upload.onabort = () => reject(new Error('The upload was cancelled.'));
    options.signal?.addEventListener('abort', () => upload.abort());
    upload.send(file);
  });
}

/** The route ignores `version`. It gives each upload a URL of its own, by which the simulation worker caches. */
export function datasetUrl(workspaceId: string, version: string): string {
  return withQuery(apiUrl('GET', DATASET, { params: { workspaceId } }), { version });
}

export function setDatasetSeed(workspaceId: string, seed: boolean): Promise<unknown> {
  return callApi('PATCH', DATASET, { params: { workspaceId }, body: { seed } });
}

export function deleteDataset(workspaceId: string): Promise<void> {
  return callApi('DELETE', DATASET, { params: { workspaceId } });
}

/** Makes a server's entries the dataset of a workspace. */
export function takeSnapshot(
  serverId: string,
  body: BodyOf<'POST', '/servers/{serverId}/snapshot'>,
): Promise<DatasetSnapshot> {
  return callApi('POST', '/servers/{serverId}/snapshot', { params: { serverId }, body });
}
