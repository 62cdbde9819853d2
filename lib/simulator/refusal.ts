import type { Config } from '@/lib/config/model/types';

/** Why slapd would not start with this configuration, if it would not. */
export function whySlapdRefuses(config: Config): string | undefined {
  const error = config.diagnostics.find(({ severity }) => severity === 'error');
  if (!error) return undefined;
  const { file, line } = config.locate(error.span);
  return `slapd ${config.release} would refuse this configuration. ${file}:${line}: ${error.message}`;
}
