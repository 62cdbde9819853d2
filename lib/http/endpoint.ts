import type { z } from 'zod';
import { requireRole, type Caller, type Visitor } from '@/lib/services/auth/caller';
import { identifySession } from '@/lib/services/auth/sessions';
import { identifyToken } from '@/lib/services/auth/tokens';
import { ServiceError } from '@/lib/services/errors';
import { validate } from '@/lib/services/validate';
import { MAX_CONFIG_BYTES } from '@/lib/workspace/limits';
import { hasRole, type Role } from '@/lib/workspace/roles';
import { statusOf, toResponse, type AnswerDeclaration, type HandlerResult } from './answer';
import { readJson } from './body';
import { visitorOf } from './current-context';
import { errorResponse } from './error-response';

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

type RouteHandler = (request: Request, route: { params: Promise<unknown> }) => Promise<Response>;

async function authenticate(request: Request, role: Audience): Promise<Visitor | Caller> {
  const visitor = visitorOf(request.headers);
  if (role === 'anyone') return visitor;
  const token = /^Bearer +(.*)$/i.exec(request.headers.get('authorization') ?? '')?.[1];
  const caller = await (token === undefined
    ? identifySession(visitor, request.headers)
    : identifyToken(visitor, token));
  if (!caller)
    throw new ServiceError('unauthenticated', 'You are not signed in. Reload the page to sign in.');
  requireRole(caller, role);
  return caller;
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
  const respond: RouteHandler = async (request, route) => {
    const caller = await authenticate(request, role);
    const search = Object.fromEntries(new URL(request.url).searchParams);
    const params = spec.params && validate(spec.params, await route.params);
    const query = spec.query && validate(spec.query, search);
    const body = spec.body && validate(spec.body, await readJson(request, bodyLimit));
    const input = { caller, params, query, body, request } as Parameters<typeof spec.handle>[0];
    return toResponse(spec.answer, statusOf(spec), await spec.handle(input));
  };
  const handler: RouteHandler = async (request, route) => {
    const response = await respond(request, route).catch((error: unknown) =>
      errorResponse(error, visitorOf(request.headers).context.log),
    );
    response.headers.set('cache-control', 'no-store');
    return response;
  };
  return Object.assign(handler, { spec });
}
