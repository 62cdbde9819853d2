import { once } from 'node:events';
import picocolors from 'picocolors';

export const colors = picocolors.createColors(process.stdout.isTTY === true && !process.env.NO_COLOR);

/** Writes results, and waits if the reader is slower than we are. */
export async function print(text: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** A larger batch needs newly mapped memory each time, which costs more than the writes that it saves. */
const BATCH_LENGTH = 1 << 15;

/** Writes many short texts in batches, without ever holding them all. */
export async function printAll(texts: Iterable<string>): Promise<void> {
  let batch = '';
  for (const text of texts) {
    batch += text;
    if (batch.length < BATCH_LENGTH) continue;
    await print(batch);
    batch = '';
  }
  await print(batch);
}

/** Writes a message for the user on standard error, so that standard output holds only results. */
export function printMessage(message: string): void {
  process.stderr.write(`${message}\n`);
}

/** Users' text, with control characters made visible so that it cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /(?![\n\t])\p{Cc}/gu,
    (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}
