// What cannot be told while a schema file or a module, which we have not seen, may define more names.
import { valueAt } from '@/lib/base/memo';
import { KNOWN_MODULES, bareModuleName } from '@/lib/config/catalog/modules';
import { allSettingsOf } from '@/lib/config/model/settings';
import type { Config } from '@/lib/config/model/types';
import type { SimulatedServer } from './simulated-server';
import { Unknown } from './truth';

const sources = new WeakMap<Config, string | false>();

/** What may define names that the schema lacks, if anything may. */
export function unseenDefinitions(config: Config): string | false {
  return valueAt(sources, config, () => {
    if (config.includes.some(({ file, builtinSchema }) => !file && !builtinSchema))
      return 'a missing schema file';
    const unknown = allSettingsOf(config.global, 'moduleload')
      .map(({ directive }) => bareModuleName(directive.args[0]?.value ?? ''))
      .find((module) => !KNOWN_MODULES.has(module));
    return unknown !== undefined && `the module ${unknown}`;
  });
}

/** Whether slapd knows a name that our schema lacks. Undefined if it surely does not. */
export function whyNameIsOpen({ config }: SimulatedServer, name: string | undefined): Unknown | undefined {
  const source = name !== undefined && unseenDefinitions(config);
  return source ? new Unknown(`The schema has no ${name}, which ${source} may define.`) : undefined;
}
