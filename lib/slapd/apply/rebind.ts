// A deployment binds many times, and each failure counts towards a lockout. So a refused password is tried again
// only if one of our writes may have caused the refusal, and a later one may have cured it.
import { Connection } from '../connection/connection';
import { isPasswordRefusal, type ConnectionError } from '../connection/errors';
import type { Endpoint } from '../connection/types';
import type { BoundServer } from './types';

interface BindState {
  /** Whether cn=config was written since the last bind. */
  isWritten: boolean;
  refusal?: { readonly error: ConnectionError; readonly followedWrite: boolean };
}

/** Every connection that is opened again shares the first one's endpoint. */
const states = new WeakMap<Endpoint, BindState>();

function stateOf({ connection: { endpoint } }: BoundServer): BindState {
  const state = states.get(endpoint) ?? { isWritten: false };
  states.set(endpoint, state);
  return state;
}

export function noteWrite(server: BoundServer): void {
  stateOf(server).isWritten = true;
}

/** Opens another connection with the same bind. */
export async function rebind(server: BoundServer): Promise<Connection> {
  const state = stateOf(server);
  const { refusal, isWritten } = state;
  if (refusal && !(refusal.followedWrite && isWritten)) throw refusal.error;
  const { connection, bind, open } = server;
  try {
    const fresh = await (open ? open(refusal !== undefined) : Connection.open(connection.endpoint, bind));
    Object.assign(state, { isWritten: false, refusal: undefined });
    return fresh;
  } catch (error) {
    if (isPasswordRefusal(error))
      Object.assign(state, { isWritten: false, refusal: { error, followedWrite: isWritten } });
    throw error;
  }
}
