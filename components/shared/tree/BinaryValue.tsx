import type { ReactNode } from 'react';
import { toBase64 } from '@/lib/ldap/value';
import { formatSize } from '@/components/ui/text/format';

export function BinaryValue({ name, bytes }: { name: string; bytes: Uint8Array }): ReactNode {
  const isJpeg = bytes[0] === 0xff && bytes[1] === 0xd8;
  const isCertificate = /certificate(;|$)/i.test(name);
  const extension = isJpeg ? 'jpg' : isCertificate ? 'der' : 'bin';
  const url = `data:${isJpeg ? 'image/jpeg' : 'application/octet-stream'};base64,${toBase64(bytes)}`;
  return (
    <span className="font-sans text-muted">
      {isJpeg ? (
        // eslint-disable-next-line @next/next/no-img-element -- the picture is in memory; there is nothing to fetch
        <img alt="The stored picture" src={url} className="my-1 max-h-32 rounded" />
      ) : (
        <span className="mr-2">
          {isCertificate ? 'Certificate' : 'Binary data'}, {formatSize(bytes.length)}
        </span>
      )}
      <a href={url} download={`${name.replace(/;.*/, '')}.${extension}`} className="text-accent underline">
        Download
      </a>
    </span>
  );
}
