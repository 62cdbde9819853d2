// Which password schemes a server has, from the modules that its configuration loads.
import { valueAt } from '@/lib/base/memo';
import { PASSWORD_SCHEMES, moduleFileIn, moduleOfScheme } from '@/lib/config/catalog/modules';
import { isSchemeAvailable } from '@/lib/config/grammars/core/server';
import { modulesOf, unknownModulesOf } from '@/lib/config/model/loaded-modules';
import type { Config } from '@/lib/config/model/types';
import { Unknown } from '../truth';

interface Loaded {
  readonly schemes: ReadonlySet<string>;
  readonly unknownModules: readonly string[];
}

const loadedByConfig = new WeakMap<Config, Loaded>();

function loadedBy(config: Config): Loaded {
  return valueAt(loadedByConfig, config, () => {
    const modules = new Set(modulesOf(config));
    return {
      schemes: new Set(PASSWORD_SCHEMES.filter((scheme) => isSchemeAvailable(scheme, modules))),
      unknownModules: unknownModulesOf(config),
    };
  });
}

/** The name in braces that a text begins with, in upper case, if it could be that of a scheme. */
export function schemeNameOf(text: string): string | undefined {
  return /^\{[\w.+-]+\}/.exec(text)?.[0].toUpperCase();
}

export function hasScheme(config: Config, name: string): boolean {
  return loadedBy(config).schemes.has(name);
}

/** Whether a module is named as a password module, after the scheme, or after the module that usually has it. */
function seemsToBring(module: string, name: string): boolean {
  const family = /[A-Z]{3,}/.exec(name)?.[0].toLowerCase();
  const usualModule = moduleOfScheme(name)?.replace('pw-', '');
  return (
    /(?:^|^lib|[-_])pw[-_]|passw/.test(module) ||
    [family, usualModule].some((hint) => hint !== undefined && module.includes(hint))
  );
}

/** Why the server lacks a scheme, as a clause; undefined if it has it. The clause names only known schemes. */
export function whySchemeIsMissing(config: Config, name: string): string | undefined | Unknown {
  if (hasScheme(config, name)) return undefined;
  const candidate = loadedBy(config).unknownModules.find((each) => seemsToBring(each.toLowerCase(), name));
  if (candidate)
    return new Unknown(`The module ${candidate} is not known here, and may bring the password scheme.`);
  const module = moduleOfScheme(name);
  return module
    ? `${name} needs "moduleload ${moduleFileIn(module, config.release)}"`
    : 'slapd does not know this scheme';
}
