import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import type { Bind, Endpoint } from '@/lib/slapd/connection/types';
import type { Server } from '@/lib/store/generated/client';
import { hasRole } from '@/lib/workspace/roles';
import type { Caller } from '../auth/caller';
import type { Context } from '../context';
import { ServiceError } from '../errors';
import type { ServerBind } from './input';
import type { PersonalBind } from './memory';

const PERSONAL_BIND_LIFE_MS = 12 * 60 * 60 * 1000;

export type BindSlot = 'bind' | 'configBind';
/** `refusal` says why the password is no longer sent. */
export type KeptPassword = Extract<ServerBind, { kind: 'simple' }> & { readonly refusal?: string };
type Transport = Pick<Server, 'url' | 'startTls' | 'ca'>;

/** The settings that decide which host receives a password. A secret is only valid for the same ones. */
export function transportKey({ url, startTls, ca }: Transport): string {
  return JSON.stringify([url, startTls, ca]);
}

export function sealBind({ sealer }: Context, route: Transport, bind: ServerBind | null): string | null {
  return bind && sealer.seal(JSON.stringify(bind), transportKey(route));
}

/** Undefined if there is none, or if it was sealed with another key file. */
export function savedBind({ sealer }: Context, server: Server, slot: BindSlot): ServerBind | undefined {
  const sealed = server[slot];
  const text = sealed && sealer.open(sealed, transportKey(server));
  return text ? (JSON.parse(text) as ServerBind) : undefined;
}

export function hasSameLogin(a: ServerBind, b: ServerBind): boolean {
  if (a.kind !== 'simple' || b.kind !== 'simple') return a.kind === b.kind;
  return comparableDn(a.dn) === comparableDn(b.dn) && a.password === b.password;
}

export function usesSavedBind({ account }: Caller, server: Server): boolean {
  return server.bind !== null && hasRole(account.role, server.bindRole);
}

export interface ChosenBind {
  readonly bind: ServerBind;
  readonly isPersonal: boolean;
  /** Changes whenever the bind or the server does. */
  readonly version: string;
}

/** The bind that this caller has on a server, if any. */
export function findBind(caller: Caller, server: Server, slot: BindSlot = 'bind'): ChosenBind | undefined {
  const version = `${server.id}/${server.updatedAt.getTime()}`;
  const hasOwnSlot = slot === 'configBind' && server.configBind !== null;
  if (hasOwnSlot || usesSavedBind(caller, server)) {
    const used = hasOwnSlot ? slot : 'bind';
    const bind = savedBind(caller.context, server, used);
    return bind && { bind, isPersonal: false, version: `${version}/${used}` };
  }
  const own = caller.context.servers.personalBinds.get(caller.account.id)?.get(server.id);
  if (own?.transport !== transportKey(server) || Date.now() - own.madeAt > PERSONAL_BIND_LIFE_MS) {
    forgetPersonalBind(caller, server.id);
    return undefined;
  }
  return { bind: own.bind, isPersonal: true, version: `${version}/${own.madeAt}` };
}

export function requireBind(caller: Caller, server: Server, slot: BindSlot): ChosenBind {
  const chosen = findBind(caller, server, slot);
  if (chosen) return chosen;
  if (!usesSavedBind(caller, server))
    throw new ServiceError('bind-needed', `Bind to ${server.name} with your own DN and password.`);
  throw new ServiceError(
    'conflict',
    `The saved bind of ${server.name} does not open with this key file. An administrator must type it again.`,
  );
}

export function rememberPersonalBind({ context, account }: Caller, server: Server, bind: ServerBind): void {
  const { personalBinds } = context.servers;
  const own = personalBinds.get(account.id) ?? new Map<string, PersonalBind>();
  own.set(server.id, { bind, transport: transportKey(server), madeAt: Date.now() });
  personalBinds.set(account.id, own);
}

export function forgetPersonalBind({ context, account }: Caller, serverId: string): void {
  context.servers.personalBinds.get(account.id)?.delete(serverId);
}

/** The arguments of `Connection.open`. */
export function connectionArguments(
  { url, startTls, ca, timeoutSeconds }: Transport & Pick<Server, 'timeoutSeconds'>,
  bind: ServerBind,
): [Endpoint, Bind] {
  const endpoint = { url, startTls, ca, timeoutMs: timeoutSeconds * 1000 };
  if (bind.kind !== 'external') return [endpoint, bind];
  return [{ ...endpoint, clientCertificate: bind.certificate, clientKey: bind.key }, { kind: 'external' }];
}
