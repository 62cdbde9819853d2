import type { RouteModule } from '@/lib/http/openapi';

/** Every route by its URL. The bundler finds them, so none can be forgotten. */
export async function loadRoutes(): Promise<Record<string, RouteModule>> {
  const loaders = Object.entries(import.meta.glob<RouteModule>('./**/route.ts'));
  const routes = loaders.map(
    async ([file, load]) => [file.replace(/^\.(.*)\/route\.ts$/, '/api$1'), await load()] as const,
  );
  return Object.fromEntries(await Promise.all(routes));
}
