import { checkConfig } from '@/lib/check/check';
import { loadConfigFromText } from '@/lib/config/load';
import { LARGE_CONFIGS } from '@/testing/large-configs';
import { type Figure, medianMs } from './measure';

const SMALL = 1_000_000;
const TIMES = 4;

function timeOf(text: string): Promise<number> {
  return medianMs(() => checkConfig(loadConfigFromText(text, '2.5')), 3, 0);
}

/** Work in step with the input takes 4 times as long, and quadratic work 16 times. */
export async function measure(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const [shape, write] of Object.entries(LARGE_CONFIGS)) {
    const small = await timeOf(write(SMALL));
    const value = (await timeOf(write(SMALL * TIMES))) / small;
    figures.push({ name: `4 MB over 1 MB of ${shape}`, value, unit: '×', atMost: 2 * TIMES });
  }
  return figures;
}
