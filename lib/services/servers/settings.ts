import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { CONFIG_SUFFIX } from '@/lib/config/model/select';
import { diagnoseConnection, type Diagnosis } from '@/lib/slapd/connection/diagnose';
import type { Prisma, Server } from '@/lib/store/generated/client';
import type { Infer } from '../answers/schema-for';
import { diagnosisSchema } from '../answers/slapd';
import { audit } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import type { Context } from '../context';
import { ServiceError } from '../errors';
import { readWorkspace } from '../workspaces/workspaces';
import { openGuarded, type BindOptions } from './bind-guard';
import { connectionArguments, hasSameLogin, transportKey, savedBind, sealBind, type BindSlot } from './binds';
import type { ServerBind, ServerInput } from './input';
import { readServer, summarizeServer, type ServerSummary } from './servers';

export const serverTestSchema = z
  .object({
    data: diagnosisSchema,
    config: diagnosisSchema.optional().describe('Present if cn=config has a bind of its own.'),
  })
  .meta({ id: 'ServerTest' });
export type ServerTest = Infer<typeof serverTestSchema>;

function withoutSecret(bind: ServerBind): ServerBind {
  if (bind.kind === 'simple') return { kind: 'simple', dn: bind.dn, password: '' };
  return bind.kind === 'external' ? { ...bind, key: '' } : bind;
}

function withoutRefusal(bind: ServerBind): ServerBind {
  return bind.kind === 'simple' ? { kind: 'simple', dn: bind.dn, password: bind.password } : bind;
}

function lacksSecret(bind: ServerBind): boolean {
  if (bind.kind === 'simple') return bind.password === '';
  return bind.kind === 'external' && bind.certificate !== '' && bind.key === '';
}

/**
 * A saved secret is reused only for the same identity, URL and TLS settings, so it cannot be sent to another
 * host.
 */
function withSecrets(context: Context, input: ServerInput, before?: Server): ServerInput {
  const complete = (slot: BindSlot): ServerBind | null => {
    const bind = input[slot];
    if (!bind || !lacksSecret(bind)) return bind;
    const saved = before && transportKey(before) === transportKey(input) && savedBind(context, before, slot);
    if (saved && JSON.stringify(withoutSecret(saved)) === JSON.stringify(bind)) return saved;
    const secret = `${bind.kind === 'simple' ? 'password' : 'key'}${slot === 'bind' ? '' : ' for cn=config'}`;
    const why = before?.[slot] ? ' A saved one is kept only while the address, TLS and identity stay.' : '';
    throw new ServiceError('invalid', `Give the ${secret}.${why}`);
  };
  return { ...input, bind: complete('bind'), configBind: complete('configBind') };
}

export function toServerRow(
  context: Context,
  input: ServerInput,
): Omit<Prisma.ServerUncheckedCreateInput, 'id'> {
  const [bind, configBind] = [input.bind, input.configBind].map((each) => sealBind(context, input, each));
  return { ...input, bind, configBind };
}

export function newServerId(): string {
  return randomBytes(6).toString('hex');
}

/** The saved settings, without passwords and keys. */
export async function getServerSettings(caller: Caller, id: string): Promise<ServerInput> {
  requireRole(caller, 'admin');
  const server = await readServer(caller.context.db, id);
  const shown = (slot: BindSlot): ServerBind | null => {
    if (server[slot] === null) return null;
    return withoutSecret(savedBind(caller.context, server, slot) ?? { kind: 'simple', dn: '', password: '' });
  };
  const { name, url, startTls, ca, timeoutSeconds, readOnly, bindRole, workspaceId } = server;
  const binds = { bind: shown('bind'), configBind: shown('configBind') };
  return { name, url, startTls, ca, timeoutSeconds, readOnly, bindRole, workspaceId, ...binds };
}

/** Adds a server, or with an `id` changes one. */
export async function saveServer(caller: Caller, input: ServerInput, id?: string): Promise<ServerSummary> {
  requireRole(caller, 'admin');
  const { context } = caller;
  return context.db.$transaction(async (tx) => {
    const before = id === undefined ? undefined : await readServer(tx, id);
    if (before?.sandbox) throw new ServiceError('conflict', 'A sandbox has no settings. Start a new one.');
    if (input.workspaceId !== null) await readWorkspace(tx, input.workspaceId);
    const data = toServerRow(context, withSecrets(context, input, before));
    const server = before
      ? await tx.server.update({ where: { id }, data })
      : await tx.server.create({ data: { ...data, id: newServerId() } });
    const users = input.bind ? `saved bind from role ${input.bindRole}` : 'personal binds';
    const detail = `${input.url}, ${users}${input.configBind ? ', a bind for cn=config' : ''}${input.readOnly ? ', read-only' : ''}`;
    await audit(tx, caller, {
      action: before ? 'server.change' : 'server.create',
      target: input.name,
      detail,
    });
    return summarizeServer(caller, server);
  });
}

export async function deleteServer(caller: Caller, id: string): Promise<void> {
  requireRole(caller, 'admin');
  await caller.context.db.$transaction(async (tx) => {
    const { name, url, sandbox } = await readServer(tx, id);
    await tx.server.delete({ where: { id } });
    await audit(tx, caller, {
      action: sandbox ? 'sandbox.stop' : 'server.delete',
      target: name,
      detail: url,
    });
  });
  await caller.context.servers.sandboxes.get(id)?.stop();
}

/** Tries settings without saving them. With an `id`, that server's saved secrets replace empty ones. */
export async function testServer(
  caller: Caller,
  input: ServerInput,
  id?: string,
  { again }: BindOptions = {},
): Promise<ServerTest> {
  requireRole(caller, 'admin');
  const { context } = caller;
  const before = id === undefined ? undefined : await readServer(context.db, id);
  const { bind, configBind } = withSecrets(context, input, before);
  await audit(context.db, caller, { action: 'server.test', target: input.name, detail: input.url });
  const diagnose = (tried: ServerBind, options: BindOptions, bases?: string[]): Promise<Diagnosis> =>
    diagnoseConnection(...connectionArguments(input, tried), {
      bases,
      open: (...route) => openGuarded(context, ...route, options),
    });
  // A password that both binds share is sent again only once.
  const isShared = bind && configBind && hasSameLogin(bind, configBind);
  const data = await (bind ? diagnose(bind, { again }) : diagnoseTransport(input));
  const config =
    configBind &&
    (await diagnose(isShared ? withoutRefusal(configBind) : configBind, { again: again && !isShared }, [
      CONFIG_SUFFIX,
    ]));
  return { data, config: config ?? undefined };
}

/** With personal binds there is no saved identity to test, so the rights step is skipped. */
async function diagnoseTransport(input: ServerInput): Promise<Diagnosis> {
  const diagnosis = await diagnoseConnection(...connectionArguments(input, { kind: 'anonymous' }));
  const steps = diagnosis.steps.map((report) =>
    report.step === 'rights'
      ? ({ step: 'rights', outcome: 'skipped', message: 'They depend on each user’s own bind.' } as const)
      : report,
  );
  return { ok: steps.every(({ outcome }) => outcome !== 'failed'), steps };
}
