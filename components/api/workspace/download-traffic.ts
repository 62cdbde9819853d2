import type { Traffic } from '@/lib/traffic/digest-schema';

/** Takes a URL from `trafficUrl`. It is a file of its own because the simulation worker must not load React. */
export async function downloadTraffic(url: string): Promise<Traffic> {
  const response = await fetch(url);
  if (!response.ok)
    throw new Error(`The traffic could not be read (HTTP ${response.status}). Reload the page.`);
  return (await response.json()) as Traffic;
}
