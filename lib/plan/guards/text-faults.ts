// Refuses a text that is broken or incomplete, before any plan is made from it.
import { withoutSecrets } from '@/lib/check/check';
import type { Diagnostic } from '@/lib/config/diagnostic';
import { isAboutStrayByte } from '@/lib/config/loading/encoding';
import type { Config } from '@/lib/config/model/types';
import { whyNotWhole } from '@/lib/config/pieces/not-whole';
import { HIDDEN_VALUE, MASK } from '@/lib/config/stand-ins';
import type { Refusal } from '../types';

type Fault = Pick<Diagnostic, 'span' | 'message'>;

/** The text's errors, without those that the server's own configuration has too: slapd evidently accepts them. */
function newErrors(config: Config, live: Config): Fault[] {
  const known = live.diagnostics.filter(({ severity }) => severity === 'error').map(({ message }) => message);
  return config.diagnostics
    .filter((diagnostic) => {
      const { severity, code, message } = diagnostic;
      if (code === 'incomplete-export' || isAboutStrayByte(config, diagnostic)) return true;
      if (severity !== 'error' || code === 'file-encoding') return false;
      const at = known.indexOf(message);
      if (at >= 0) known.splice(at, 1);
      return at < 0;
    })
    .map(withoutSecrets);
}

/** A schema that is missing may be on the server. Any other file may hold what the plan would then delete. */
function missingFiles({ includes }: Config): Fault[] {
  const isSchemaFile = (path: string): boolean => /\.schema"?\s*$|schema\/[^/]+\.ldif\s*$/i.test(path);
  return includes
    .filter(
      ({ file, builtinSchema, directive }) => !file && !builtinSchema && !isSchemaFile(directive.rest.value),
    )
    .map(({ directive: { span, rest } }) => ({
      span,
      message: `${rest.value.trim()} was not found, so the text is not whole.`,
    }));
}

function maskedSecrets({ statements }: Config): Fault[] {
  return statements
    .filter(
      ({ directive: { rest }, entry }) =>
        rest.value.includes(HIDDEN_VALUE) || (entry?.form !== 'verbatim' && rest.value.includes(MASK)),
    )
    .map(({ directive: { span } }) => ({
      span,
      message: 'This line holds a masked secret. Type the secret itself.',
    }));
}

export function faultsOfText(config: Config, live: Config): Refusal[] {
  if (config.piece) return [{ kind: 'invalid', message: whyNotWhole(config.piece) }];
  const faults = [...newErrors(config, live), ...missingFiles(config), ...maskedSecrets(config)].map(
    ({ span, message }): Refusal => {
      const { file, line } = config.locate(span);
      return { kind: 'invalid', message, file, line };
    },
  );
  if (
    faults.length > 0 ||
    config.databases.length > 0 ||
    live.databases.every(({ type }) => type === 'config')
  )
    return faults;
  const message =
    'The text has no database, so it would remove all of the server’s. If that is meant, give it a `database config` line.';
  return [{ kind: 'invalid', message }];
}
