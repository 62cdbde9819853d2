import { CONFIG_SUFFIX } from '@/lib/config/model/select';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { parseAddress } from './address';
import { Connection } from './connection';
import { MUST_CHANGE } from './controls';
import { ConnectionError, type ConnectionStep, LdapError, PasswordHeld } from './errors';
import { readIfAllowed } from './if-allowed';
import { textsOf } from './raw-entry';
import { NEW_PASSWORD_ADVICE, PROTECTION_ADVICE } from './refusal';
import type { Bind, Endpoint } from './types';

interface StepReport {
  readonly step: ConnectionStep;
  /** `skipped`: it does not apply, or an earlier step failed. */
  readonly outcome: 'passed' | 'failed' | 'skipped';
  readonly message: string;
  readonly advice?: string;
  /** The password was refused before, and was not sent again. */
  readonly isHeld?: boolean;
}

export interface Diagnosis {
  readonly ok: boolean;
  readonly steps: readonly StepReport[];
  /** Whether the identity may read cn=config, which the entries do not need. Absent if it was not tried. */
  readonly readsConfig?: boolean;
}

interface DiagnosisOptions {
  /** What the rights step reads. By default, the server's suffixes. */
  readonly bases?: readonly string[];
  readonly open?: (endpoint: Endpoint, bind: Bind) => Promise<Connection>;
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

function mayReadConfig(connection: Connection): Promise<boolean> {
  return connection.read(CONFIG_SUFFIX, ['1.1']).then(Boolean, (error: unknown) => {
    if (error instanceof LdapError) return false;
    throw error;
  });
}

function asFailure(error: unknown, current: ConnectionStep): StepReport {
  if (error instanceof LdapError) {
    const message = `${error.message}.`;
    return error.code === RESULT.confidentialityRequired
      ? { step: 'tls', outcome: 'failed', message, advice: PROTECTION_ADVICE }
      : { step: current, outcome: 'failed', message, advice: RIGHTS_ADVICE };
  }
  if (!(error instanceof ConnectionError)) throw error;
  const { step, message, advice } = error;
  if (error instanceof PasswordHeld)
    return { step: 'bind', outcome: 'failed', message, advice, isHeld: true };
  if (step !== 'lost') return { step, outcome: 'failed', message, advice };
  const hint = 'Its TLS port needs `ldaps://`, and it may demand a client certificate.';
  return { step: current, outcome: 'failed', message, advice: `${advice} ${hint}` };
}

/** Connects and reports each step. */
export async function diagnoseConnection(
  endpoint: Endpoint,
  bind: Bind,
  { bases, open = (...route) => Connection.open(...route) }: DiagnosisOptions = {},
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
  let readsConfig: boolean | undefined;
  try {
    connection = await open(endpoint, bind);
    if (connection.mustChangePassword) throw new ConnectionError('bind', MUST_CHANGE, NEW_PASSWORD_ADVICE);
    passed.bind = `Bound as ${(await connection.whoAmI()) || 'anonymous'}.`;
    readsConfig = await mayReadConfig(connection);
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
  return { ok: !failure, steps, readsConfig };
}
