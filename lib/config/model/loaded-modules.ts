// The modules that a configuration loads, by their bare names.
import { KNOWN_MODULES, bareModuleName } from '../catalog/modules';
import { allSettingsOf } from './settings';
import type { Config } from './types';

export function modulesOf(config: Config): string[] {
  return allSettingsOf(config.global, 'moduleload').map(({ directive }) =>
    bareModuleName(directive.args[0]?.value ?? ''),
  );
}

export function unknownModulesOf(config: Config): string[] {
  return modulesOf(config).filter((module) => !KNOWN_MODULES.has(module));
}
