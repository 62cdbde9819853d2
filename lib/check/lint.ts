import type { Diagnostic, Fix } from '@/lib/config/diagnostic';
import type { Config } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';

/** Finds what slapd accepts but the author surely did not mean. */
export type Lint = (config: Config) => Diagnostic[];

export function warning(code: string, span: Span, message: string, fixes?: readonly Fix[]): Diagnostic {
  return { code, severity: 'warning', message, span, ...(fixes && { fixes }) };
}
