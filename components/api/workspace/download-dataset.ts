/** Takes a URL from `datasetUrl`. It is a file of its own because the simulation worker must not load React. */
export async function downloadDataset(url: string): Promise<Uint8Array> {
  const response = await fetch(url);
  if (!response.ok)
    throw new Error(`The dataset could not be read (HTTP ${response.status}). Reload the page.`);
  return new Uint8Array(await response.arrayBuffer());
}
