// Preloaded into the console under test. It writes each API answer to a file before the answer ends.
import { subscribe } from 'node:diagnostics_channel';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

let count = 0;

function save(answer) {
  const path = join(process.env.RECORDED_ANSWERS, `${process.pid}-${count++}`);
  writeFileSync(path, JSON.stringify(answer));
  // A console that is killed meanwhile must leave no half-written record.
  renameSync(path, `${path}.json`);
}

subscribe('http.server.request.start', ({ request: { method, url }, response }) => {
  const path = /\/api\/[^?]*/.exec(url.split('?')[0])?.[0];
  if (!path) return;
  const chunks = [];
  const mediaType = () => response.getHeader('content-type')?.split(';')[0];
  const keep = (chunk) => {
    if (chunk?.length && mediaType() === 'application/json') chunks.push(Buffer.from(chunk));
  };
  const { write, end } = response;
  response.write = (...args) => {
    keep(args[0]);
    return write.apply(response, args);
  };
  response.end = (...args) => {
    keep(args[0]);
    // Once the client has hung up, Next stops writing, so the body is incomplete.
    if (!response.destroyed && !response.writableEnded) {
      const bytes = Buffer.concat(chunks);
      const isGzipped = bytes.length > 0 && response.getHeader('content-encoding') === 'gzip';
      const body = String(isGzipped ? gunzipSync(bytes) : bytes);
      save({ method, path, status: response.statusCode, mediaType: mediaType(), body });
    }
    return end.apply(response, args);
  };
});
