import { existsSync, readFileSync } from 'node:fs';
import { packagePath } from '@/lib/store/package-path';

/** Reads the sub-path from the build, where Next fixes it. It is empty at the root. */
export function builtBasePath(): string {
  const manifest = packagePath('.next/routes-manifest.json');
  if (!existsSync(manifest)) throw new Error('the pages are not built yet. Run `npm run build`.');
  return (JSON.parse(readFileSync(manifest, 'utf8')) as { basePath: string }).basePath;
}

export function checkPublicPath(publicUrl: URL | undefined, basePath: string): void {
  const wanted = publicUrl?.pathname.replace(/\/$/, '') ?? basePath;
  if (wanted === basePath) return;
  throw new Error(
    `--public-url has the path ${wanted || '/'}, but the pages were built for ${basePath || '/'}. Build them with SLAPD_CONSOLE_BASE_PATH=${wanted}.`,
  );
}
