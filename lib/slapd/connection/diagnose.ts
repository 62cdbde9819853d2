import { parseAddress } from './address';
import { Connection } from './connection';
import { ConnectionError, type ConnectionStep, LdapError } from './errors';
import { readIfAllowed } from './if-allowed';
import { textsOf } from './raw-entry';
import type { Bind, Endpoint } from './types';

interface StepReport {
  readonly step: ConnectionStep;
  /** `skipped`: it does not apply, or an earlier step failed. */
  readonly outcome: 'passed' | 'failed' | 'skipped';
  readonly message: string;
  readonly advice?: string;
}

export interface Diagnosis {
  readonly ok: boolean;
  readonly steps: readonly StepReport[];
}

const STEPS: readonly ConnectionStep[] = ['name', 'tcp', 'tls', 'bind', 'rights'];
const RIGHTS_ADVICE = 'Grant this identity `read` access in the server’s access rules, or bind as another.';

async function checkRights(connection: Connection, bases?: readonly string[]): Promise<string> {
  const suffixes =
    bases ?? textsOf(await readIfAllowed(connection, '', ['namingContexts']), 'namingContexts');
  const entries = await Promise.all(suffixes.map((suffix) => readIfAllowed(connection, suffix, ['1.1'])));
  const readable = suffixes.filter((_, at) => entries[at]);
  if (readable.length > 0) return `May read ${readable.join(' and ')}.`;
  throw new ConnectionError(
    'rights',
    suffixes.length === 0
      ? 'The server shows this identity no database.'
      : `${suffixes.join(' and ')} cannot be read: it is hidden from this identity, or has no entries yet.`,
    RIGHTS_ADVICE,
  );
}

function asFailure(error: unknown, current: ConnectionStep): StepReport {
  if (error instanceof LdapError)
    return { step: current, outcome: 'failed', message: `${error.message}.`, advice: RIGHTS_ADVICE };
  if (!(error instanceof ConnectionError)) throw error;
  const { step, message, advice } = error;
  if (step !== 'lost') return { step, outcome: 'failed', message, advice };
  const hint = 'Its TLS port needs `ldaps://`, and it may demand a client certificate.';
  return { step: current, outcome: 'failed', message, advice: `${advice} ${hint}` };
}

/** Connects and reports each step. The rights step reads `bases`, or else the server's suffixes. */
export async function diagnoseConnection(
  endpoint: Endpoint,
  bind: Bind,
  bases?: readonly string[],
): Promise<Diagnosis> {
  const address = parseAddress(endpoint.url);
  const scheme = address.ok ? address.value.scheme : undefined;
  const passed: Partial<Record<ConnectionStep, string>> = {
    name: scheme === 'ldapi' ? undefined : 'The host is known.',
    tcp: 'The server accepts connections.',
    tls:
      scheme === 'ldaps' || endpoint.startTls ? 'The certificate is trusted and names this host.' : undefined,
  };
  let failure: StepReport | undefined;
  let connection: Connection | undefined;
  try {
    connection = await Connection.open(endpoint, bind);
    passed.bind = `Bound as ${(await connection.whoAmI()) || 'anonymous'}.`;
    passed.rights = await checkRights(connection, bases);
  } catch (error) {
    failure = asFailure(error, passed.bind ? 'rights' : 'bind');
  } finally {
    connection?.close();
  }
  const steps = STEPS.map((step, at): StepReport => {
    if (step === failure?.step) return failure;
    if (failure && at > STEPS.indexOf(failure.step))
      return { step, outcome: 'skipped', message: 'Not tried.' };
    const message = passed[step];
    return message
      ? { step, outcome: 'passed', message }
      : { step, outcome: 'skipped', message: 'Not used.' };
  });
  return { ok: !failure, steps };
}
