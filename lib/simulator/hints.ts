// The causes of what may surprise in an answer.
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Requester } from './access/request';
import type { Answer, Hint } from './answers';
import { whyOmitted } from './omitted-attributes';
import { bind } from './operations/bind';
import { Operation, requestContext } from './operations/operation';
import { seedHint, watchersOf } from './overlays/memberof-hints';
import type { SimulatedServer } from './simulated-server';
import { placeOf } from './trace';

/** A question takes its requester as bound, so it says when the password policy would not let that happen. */
export function loginHints(server: SimulatedServer, { realDn, connection }: Requester, now: number): Hint[] {
  const hasPolicy = server.databaseOf(realDn)?.section.overlays.some(({ name }) => name === 'ppolicy');
  const account = hasPolicy && connection.bind !== 'sasl' ? server.dataset.get(realDn) : undefined;
  if (!account) return [];
  const anonymous = { dn: ROOT_DN, realDn: ROOT_DN, connection, operation: 'bind' };
  const operation = new Operation(server, anonymous, undefined, new Set(), requestContext(anonymous, now));
  const { ended } = operation.run(() => bind(operation, account.dn));
  if (ended?.refusedBy !== 'ppolicy' || !ended.span) return [];
  const text = `${account.dn} cannot log in at this time, so the answer holds only for a connection that is already bound. ${ended.message}`;
  return [{ text, ...placeOf(server.config, ended.span) }];
}

/** Offers to load a seed where an answer is undetermined for want of what the memberof overlay writes. */
export function seedHints(server: SimulatedServer, answer: Answer): Hint[] {
  if (!('undetermined' in answer)) return [];
  const watcher = server.databases
    .flatMap(watchersOf)
    .find(({ memberOf }) => whyOmitted(server, memberOf)?.reason === answer.undetermined);
  return watcher ? [seedHint(watcher)] : [];
}
