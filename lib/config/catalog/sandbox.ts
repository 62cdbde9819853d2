// What a sandbox takes over from a workspace. Whatever lacks `inSandbox` in the catalog never reaches its slapd.
import { BACKENDS, type ModuleInfo, OVERLAYS, moduleInfo } from './modules';
import type { CatalogEntry } from './types';

function namesInSandbox(modules: ReadonlyMap<string, ModuleInfo>): ReadonlySet<string> {
  return new Set([...modules.values()].filter(({ inSandbox }) => inSandbox).map(({ name }) => name));
}

/** Backends that keep entries on disk. In a sandbox, mdb stands in for each. */
export const SANDBOX_BACKENDS = namesInSandbox(BACKENDS);
export const SANDBOX_OVERLAYS = namesInSandbox(OVERLAYS);

export function isAllowedInSandbox({ owner, inSandbox }: CatalogEntry): boolean {
  return !!inSandbox && (owner.kind === 'core' || !!moduleInfo(owner)?.inSandbox);
}
