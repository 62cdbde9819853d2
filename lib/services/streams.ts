export type ByteStream = ReadableStream<Uint8Array<ArrayBuffer>>;

/** Makes each piece only when the reader wants it, so a download of any size takes little memory. */
export function streamOf(pieces: AsyncGenerator<string | Uint8Array<ArrayBuffer>>): ByteStream {
  return new ReadableStream({
    async pull(controller) {
      const next = await pieces.next();
      if (next.done) controller.close();
      else controller.enqueue(typeof next.value === 'string' ? Buffer.from(next.value) : next.value);
    },
    cancel: async () => void (await pieces.return(undefined)),
  });
}
