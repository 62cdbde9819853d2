import type { z } from 'zod';
import { requireRole, type Caller, type Visitor } from '@/lib/services/auth/caller';
import { ServiceError } from '@/lib/services/errors';
import { identify } from '@/lib/services/auth/sessions';
import { identifyToken } from '@/lib/services/auth/tokens';
import { validate } from '@/lib/services/validate';
import { MAX_CONFIG_BYTES } from '@/lib/workspace/limits';
import { hasRole, type Role } from '@/lib/workspace/roles';
import { readJson } from './body';
import { visitorOf } from './current-context';
import { errorResponse } from './responses';

const SMALL_BODY_BYTES = 1_000_000;
/** JSON's escapes can double the size of a file. */
const FILES_BODY_BYTES = 2 * MAX_CONFIG_BYTES;

export type Audience = Role | 'anyone';

/** All that an API description needs to know of a route, and its work. */
export interface EndpointSpec<Who extends Audience, Params, Query, Body> {
  readonly summary: string;
  /** Checked before the body is read. The service checks again, for its other callers. */
  readonly role: Who;
  readonly params?: z.ZodType<Params>;
  readonly query?: z.ZodType<Query>;
  readonly body?: z.ZodType<Body>;
  /** The media type of a body that the route reads by itself. */
  readonly upload?: string;
  /** The body holds a configuration, although viewers may send it. */
  readonly takesFiles?: true;
  readonly status?: 201;
  /** Returns a value for a JSON answer, nothing for 204, or a whole response. */
  handle(input: {
    caller: Who extends 'anyone' ? Visitor : Caller;
    params: Params;
    query: Query;
    body: Body;
    request: Request;
  }): Promise<unknown>;
}

type RouteHandler = (request: Request, route: { params: Promise<unknown> }) => Promise<Response>;

async function admit(request: Request, role: Audience): Promise<Visitor | Caller> {
  const visitor = visitorOf(request.headers);
  if (role === 'anyone') return visitor;
  const token = /^Bearer +(.*)$/i.exec(request.headers.get('authorization') ?? '')?.[1];
  const caller = await (token === undefined
    ? identify(visitor, request.headers)
    : identifyToken(visitor, token));
  if (!caller)
    throw new ServiceError('unauthenticated', 'You are not signed in. Reload the page to sign in.');
  requireRole(caller, role);
  return caller;
}

function toResponse(result: unknown, status = 200): Response {
  if (result instanceof Response) return result;
  return result === undefined ? new Response(null, { status: 204 }) : Response.json(result, { status });
}

/** Makes a route handler that admits, validates, calls one service and answers. */
export function endpoint<Who extends Audience, Params = undefined, Query = undefined, Body = undefined>(
  spec: EndpointSpec<Who, Params, Query, Body>,
): RouteHandler & { readonly spec: typeof spec } {
  const role: Audience = spec.role;
  const takesFiles = spec.takesFiles ?? (role !== 'anyone' && hasRole(role, 'editor'));
  const bodyLimit = takesFiles ? FILES_BODY_BYTES : SMALL_BODY_BYTES;
  const answer: RouteHandler = async (request, route) => {
    const caller = (await admit(request, role)) as Parameters<typeof spec.handle>[0]['caller'];
    const search = Object.fromEntries(new URL(request.url).searchParams);
    const params = (spec.params && validate(spec.params, await route.params)) as Params;
    const query = (spec.query && validate(spec.query, search)) as Query;
    const body = (spec.body && validate(spec.body, await readJson(request, bodyLimit))) as Body;
    return toResponse(await spec.handle({ caller, params, query, body, request }), spec.status);
  };
  const handler: RouteHandler = async (request, route) => {
    const response = await answer(request, route).catch((error: unknown) =>
      errorResponse(error, visitorOf(request.headers).context.log),
    );
    response.headers.set('cache-control', 'no-store');
    return response;
  };
  return Object.assign(handler, { spec });
}
