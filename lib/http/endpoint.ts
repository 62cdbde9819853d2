import type { z } from 'zod';
import { auditRefusal } from '@/lib/services/audit/refusals';
import { requireRole, type Caller, type Visitor } from '@/lib/services/auth/caller';
import { identifySession } from '@/lib/services/auth/sessions';
import { identifyToken } from '@/lib/services/auth/tokens';
import { ServiceError } from '@/lib/services/errors';
import { validate } from '@/lib/services/validate';
import { reclaimSpace } from '@/lib/services/workspaces/staging';
import { isStorageFull } from '@/lib/store/storage-full';
import { MAX_CONFIG_BYTES } from '@/lib/workspace/limits';
import { hasRole, ROLE_HEADER, type Role } from '@/lib/workspace/roles';
import { statusOf, toResponse, type AnswerDeclaration, type HandlerResult } from './answer';
import { readJson } from './body';
import { visitorOf } from './current-context';
import { errorResponse } from './error-response';
import { createOnce } from './repeated-requests';
import { SAFE_METHODS } from './request-guard';

const SMALL_BODY_BYTES = 1_000_000;
/** JSON's escapes can double the size of a file. */
const FILES_BODY_BYTES = 2 * MAX_CONFIG_BYTES;

export type Audience = Role | 'anyone';

type InputSchema = z.ZodType | undefined;
type Parsed<Schema extends InputSchema> = Schema extends z.ZodType ? z.output<Schema> : undefined;

/** All that the OpenAPI document and the browser's client know of a route. */
export interface EndpointSpec<
  Who extends Audience = Audience,
  Params extends InputSchema = InputSchema,
  Query extends InputSchema = InputSchema,
  Body extends InputSchema = InputSchema,
  Upload extends string | undefined = string | undefined,
  Answer extends AnswerDeclaration = AnswerDeclaration,
> {
  readonly summary: string;
  /** Checked before the body is read. The service checks again, for its other callers. */
  readonly role: Who;
  readonly params?: Params;
  readonly query?: Query;
  readonly body?: Body;
  /** The media type of a body that the route reads by itself. */
  readonly upload?: Upload;
  /** The body holds a configuration, although viewers may send it. */
  readonly takesFiles?: true;
  readonly answer: Answer;
  readonly status?: 201;
}

interface HandlerInput<Who extends Audience, Params, Query, Body> {
  readonly caller: Who extends 'anyone' ? Visitor : Caller;
  readonly params: Params;
  readonly query: Query;
  readonly body: Body;
  readonly request: Request;
}

interface Route {
  readonly params: Promise<unknown>;
}
type RouteHandler = (request: Request, route: Route) => Promise<Response>;

async function identify(visitor: Visitor, { headers }: Request): Promise<Caller> {
  const token = /^Bearer +(.*)$/i.exec(headers.get('authorization') ?? '')?.[1];
  const caller = await (token === undefined
    ? identifySession(visitor, headers)
    : identifyToken(visitor, token));
  if (!caller)
    throw new ServiceError('unauthenticated', 'You are not signed in. Reload the page to sign in.');
  return caller;
}

/** A failed sign-in has a record of its own, and a page that is left open keeps reading after its session ends. */
function isWorthAuditing({ code }: ServiceError, role: Audience, { method, headers }: Request): boolean {
  if (code !== 'unauthenticated') return code === 'forbidden' || code === 'rate-limited';
  return role !== 'anyone' && (headers.has('authorization') || !SAFE_METHODS.includes(method));
}

/** Makes a route handler that checks the caller's role, validates the input, calls `handle` and answers. */
export function endpoint<
  Who extends Audience,
  const Answer extends AnswerDeclaration,
  Params extends InputSchema = undefined,
  Query extends InputSchema = undefined,
  Body extends InputSchema = undefined,
  Upload extends string | undefined = undefined,
>(
  spec: EndpointSpec<Who, Params, Query, Body, Upload, Answer> & {
    readonly handle: (
      input: HandlerInput<Who, Parsed<Params>, Parsed<Query>, Parsed<Body>>,
    ) => Promise<HandlerResult<NoInfer<Answer>>>;
  },
): RouteHandler & { readonly spec: EndpointSpec<Who, Params, Query, Body, Upload, Answer> } {
  const role: Audience = spec.role;
  const takesFiles = spec.takesFiles ?? (role !== 'anyone' && hasRole(role, 'editor'));
  const bodyLimit = takesFiles ? FILES_BODY_BYTES : SMALL_BODY_BYTES;
  const respond = async (caller: Visitor | Caller, request: Request, route: Route): Promise<Response> => {
    if (role !== 'anyone') requireRole(caller as Caller, role);
    const search = Object.fromEntries(new URL(request.url).searchParams);
    const params = spec.params && validate(spec.params, await route.params);
    const query = spec.query && validate(spec.query, search);
    const body = spec.body && validate(spec.body, await readJson(request, bodyLimit));
    const input = { caller, params, query, body, request } as Parameters<typeof spec.handle>[0];
    const handle = (): Promise<unknown> => spec.handle(input);
    const creates = spec.status === 201 && 'account' in caller;
    const result = await (creates ? createOnce(caller, request, body, handle) : handle());
    return toResponse(spec.answer, statusOf(spec), result);
  };
  const handler: RouteHandler = async (request, route) => {
    let caller: Visitor | Caller = visitorOf(request.headers);
    let response: Response;
    try {
      if (role !== 'anyone') caller = await identify(caller, request);
      response = await respond(caller, request, route);
    } catch (error) {
      if (error instanceof ServiceError && isWorthAuditing(error, role, request))
        await auditRefusal(caller, request, error.message);
      if (isStorageFull(error)) await reclaimSpace(caller.context);
      response = errorResponse(error, caller.context.log);
    }
    response.headers.set('cache-control', 'no-store');
    if ('account' in caller) response.headers.set(ROLE_HEADER, caller.account.role);
    return response;
  };
  return Object.assign(handler, { spec });
}
