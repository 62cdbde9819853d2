// What is wrong with the configuration that a change file leaves behind, and was not wrong before.
import { checkConfig } from '@/lib/check/check';
import type { CheckDiagnostic } from '@/lib/check/codes';
import type { ConfigValue } from '@/lib/config/meaning/values';
import type { Config } from '@/lib/config/model/types';
import { maskSecretsInText } from '@/lib/config/secrets';
import type { Span } from '@/lib/config/syntax/types';
import { loadTree } from '../model/server-config';
import type { ConfigNode } from '../model/tree';
import { planValues } from '../plan';
import type { ConfigState } from './config-state';

/** The reader has not seen the text that was checked, so a line that a message names is quoted. */
function withLinesQuoted(message: string, { files }: Config): string {
  const lines = files[0]?.text.split('\n') ?? [];
  return message.replace(
    /\bline (\d+)/g,
    (_, line: string) => `\`${maskSecretsInText(lines[Number(line) - 1] ?? '').trim()}\``,
  );
}

function findingsOf(root: ConfigNode): (CheckDiagnostic & { key: string; item?: ConfigValue })[] {
  const { config } = loadTree(root);
  const items = root.all().flatMap((node) => [...node.attributes.values()].flatMap((each) => each.items));
  const holds = ({ statement }: ConfigValue, { start }: Span): boolean =>
    !!statement && statement.directive.span.start <= start && start <= statement.directive.span.end;
  return checkConfig(config)
    .filter(
      ({ severity, code }) => (severity !== 'info' || code === 'server-id-urls') && code !== 'refused-entry',
    )
    .map((each) => ({
      ...each,
      // Other URLs need another look, though the advice is the same.
      key:
        each.code === 'server-id-urls' ? root.texts('olcServerID').join() : each.message.replace(/\d+/g, ''),
      message: withLinesQuoted(each.message, config),
      item: items.find((item) => holds(item, each.span)),
    }));
}

/** All are warnings, since slapd takes the records. What lies in no value of the file is reported at `fallback`. */
export function aftermathOf(
  before: ConfigNode,
  { root, sources }: ConfigState,
  fallback: Span,
): CheckDiagnostic[] {
  const known = findingsOf(before).map(({ key }) => key);
  const added = findingsOf(root).filter(({ key }) => {
    const at = known.indexOf(key);
    if (at >= 0) known.splice(at, 1);
    return at < 0;
  });
  const linted = added.map(({ code, severity, message, item }): CheckDiagnostic => {
    const span = item && sources.get(item);
    const [value = ''] = item?.statement && !span ? [` (${item.statement.directive.keyword.value})`] : [];
    const opening =
      severity === 'error'
        ? `slapd takes this file, but will not start again${value}. `
        : span
          ? ''
          : `After this file${value}: `;
    return {
      code: severity === 'error' ? 'risky-change' : code,
      severity: 'warning',
      message: opening + message,
      span: span ?? fallback,
    };
  });
  const dangers = planValues(before.toServer(), root.toServer())
    .refusals.filter(
      ({ kind, message }) =>
        kind === 'kills-server' ||
        kind === 'lock-out' ||
        (kind === 'would-not-start' && message.includes('TLS')),
    )
    .map(({ message }): CheckDiagnostic => ({
      code: 'risky-change',
      severity: 'warning',
      message,
      span: fallback,
    }));
  return [...linted, ...dangers];
}
