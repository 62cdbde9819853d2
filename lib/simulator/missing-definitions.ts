// What cannot be told while a schema file or a module, which we have not seen, may define more names.
import { valueAt } from '@/lib/base/memo';
import { unknownModulesOf } from '@/lib/config/model/loaded-modules';
import type { Config } from '@/lib/config/model/types';
import type { SimulatedServer } from './simulated-server';
import { Unknown } from './truth';

const sources = new WeakMap<Config, string | false>();

/** What may define names that the schema lacks, if anything may. */
export function unseenDefinitions(config: Config): string | false {
  return valueAt(sources, config, () => {
    if (config.includes.some(({ file, builtinSchema }) => !file && !builtinSchema))
      return 'a missing schema file';
    const [unknown] = unknownModulesOf(config);
    return unknown !== undefined && `the module ${unknown}`;
  });
}

/** Whether slapd knows a name that our schema lacks. Undefined if it surely does not. */
export function whyNameIsOpen({ config }: SimulatedServer, name: string | undefined): Unknown | undefined {
  const source = name !== undefined && unseenDefinitions(config);
  return source ? new Unknown(`The schema has no ${name}, which ${source} may define.`) : undefined;
}
